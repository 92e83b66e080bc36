// The interface as introspection XML.
import {
  INTERFACE,
  INTROSPECTABLE_INTERFACE,
  METHODS,
  OBJECT_PATH,
  PEER_INTERFACE,
  PROPERTIES,
  PROPERTIES_INTERFACE,
  SIGNALS,
} from './interface.js';

export interface Definition {
  readonly methods: Readonly<
    Record<string, { readonly in: readonly string[]; readonly out: readonly string[] }>
  >;
  readonly signals?: Readonly<Record<string, readonly string[]>>;
  readonly properties?: Readonly<Record<string, string>>;
}

export const DEFINITIONS: Readonly<Record<string, Definition>> = {
  [INTERFACE]: { methods: METHODS, signals: SIGNALS, properties: PROPERTIES },
  [PROPERTIES_INTERFACE]: {
    methods: {
      Get: { in: ['interface_name:s', 'property_name:s'], out: ['value:v'] },
      GetAll: { in: ['interface_name:s'], out: ['properties:a{sv}'] },
      Set: { in: ['interface_name:s', 'property_name:s', 'value:v'], out: [] },
    },
    signals: { PropertiesChanged: ['interface_name:s', 'changed:a{sv}', 'invalidated:as'] },
  },
  [INTROSPECTABLE_INTERFACE]: { methods: { Introspect: { in: [], out: ['xml:s'] } } },
  [PEER_INTERFACE]: { methods: { Ping: { in: [], out: [] }, GetMachineId: { in: [], out: ['id:s'] } } },
};

function element(
  tag: string,
  attributes: Record<string, string>,
  children: readonly string[] = [],
): string[] {
  const opening = [tag, ...Object.entries(attributes).map(([name, value]) => `${name}="${value}"`)].join(' ');
  return children.length === 0
    ? [`<${opening}/>`]
    : [`<${opening}>`, ...children.map((line) => `  ${line}`), `</${tag}>`];
}

function argumentElements(args: readonly string[], more: Record<string, string> = {}): string[] {
  return args.map((arg) => arg.split(':')).flatMap(([name, type]) => element('arg', { name, type, ...more }));
}

function interfaceElement(name: string): string[] {
  const { methods, signals = {}, properties = {} } = DEFINITIONS[name];
  return element('interface', { name }, [
    ...Object.entries(methods).flatMap(([name, method]) =>
      element('method', { name }, [
        ...argumentElements(method.in, { direction: 'in' }),
        ...argumentElements(method.out, { direction: 'out' }),
      ]),
    ),
    ...Object.entries(signals).flatMap(([name, args]) => element('signal', { name }, argumentElements(args))),
    ...Object.entries(properties).flatMap(([name, type]) =>
      element('property', { name, type, access: 'read' }),
    ),
  ]);
}

function document(children: readonly string[]): string {
  return [
    '<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"',
    '  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">',
    ...element('node', {}, children),
    '',
  ].join('\n');
}

/** For share/dbus-1/interfaces. */
export const interfaceXml = (): string => document(interfaceElement(INTERFACE));

/** The reply to `Introspect`: the object, or the way down to it. */
export function introspect(path: string): string {
  if (path === OBJECT_PATH) return document(Object.keys(DEFINITIONS).flatMap(interfaceElement));
  const prefix = path === '/' ? path : `${path}/`;
  const child = OBJECT_PATH.startsWith(prefix) && OBJECT_PATH.slice(prefix.length).split('/')[0];
  return document(child ? element('node', { name: child }) : []);
}

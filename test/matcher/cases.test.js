// One table of cases. Each runs through every engine, as a string, as bytes and in a batch.
import test from 'ava';
import { decodeBytes, printable } from '../../dist/matcher/unicode/text.js';
import { dissenting, everyWay } from './ways.js';

const check = (expected) => (spec, name) => {
  const text = typeof name === 'string' ? name : decodeBytes(name);
  const shown = printable(text.length > 40 ? `${text.slice(0, 8)}…${text.slice(-8)} (${text.length})` : text);
  test(`${printable(spec.slice(0, 90))} ${expected ? 'hides' : 'shows'} ${shown}`, (t) => {
    const ask = everyWay(spec, { onOutOfSteps: () => t.fail('ran out of steps') });
    t.deepEqual(dissenting(ask(text), expected), []);
  });
};
const hides = check(true);
const shows = check(false);
const latin1 = (text) => Buffer.from(text, 'latin1');

hides('wc=\t#*#', '#draft#');
shows('wc=\t#*#', '#');
hides('wc=\t*.o\t!\t*.*', 'Makefile');
hides('si=\tİ', 'i');
hides('ri=\t[k]', '\u212a');
shows('si=\tσ', 'ς');
shows('wi=\t[[:upper:]]', 'a');
shows('wi=\t[A-z]', '_');
hides('wc=\t[a[:nope:]]', 'a');
shows('wc=\t[![:nope:]]', 'a');
hides('wc=\t@([a|b)', '@([a|b)');
hides('wc=\t*(a', 'xyz(a');
hides('wc=\t[[:alpha:]', '[p');
hides('wc=\t[[:alpha:]]', '٣');
shows('wc=\t[[:digit:]]', '٣');
hides('rc=\t[\\b]', '\b');
hides('rc=\t^[a-\\d]+$', 'a-7');
hides('rc=\t^a{}b', 'b');
hides('rc=\t^(^|a){2}b', 'ab');

// Back-references
hides('rc=\t^(.+)-\\1$', 'ab-ab');
shows('rc=\t^(.+)-\\1$', 'ab-AB');
hides('re=\t^(.+)-\\1$', 'résumé-RESUME');
hides('rc!\t(.)\\1', 'abc');
shows('rc!\t(.)\\1', 'abbc');
hides('rc=\t^(a)?b\\1$', 'b');
hides('rc=\t^(?!(.)\\1)', 'ab');
shows('rc=\t^(?!(.)\\1)', 'aa');
hides('rc=\t^(a\\1*)$', 'aa');
hides('rc=\t^(ab\\1)$', 'abab');
shows('rc=\t^(ab\\1)$', 'ab');
hides('rc=\t^(a|b\\1)+$', 'abb');
shows('rc=\t^(a|b\\1)+$', 'aba');
hides('rc=\t^(\\1a)+$', 'aaa');
shows('rc=\t^(\\1a)+$', 'aa');
hides('rc=\t^\\1(a)$', 'a');
hides('rc=\t^(?:\\1b|(a))+$', 'aab');
hides('rc=\t^((a)|b)+\\2c$', 'abc');
hides('rc=\t^(?:(a*)b)+\\1$', 'abba');

// Equivalence
hides('we=\teeeee', 'EéĚｅ𝐞');
hides('we=\t222', '2²٢');
hides('we=\tかか', 'カが');
shows('se=\tss', 'ß');
shows('we=\t;', '\u037e');
hides('we=\t[a-f]', 'É');
shows('we=\t[!a-f]', 'É');
hides('re=\t^\\d$', '²');
shows('re=\t\\D', '2²');
shows('we=\t[[:punct:]]', '2');
hides('we=\t[[:upper:]]', 'e');
hides('se=\t\uf900', '\u8c48');

// Unlike TDE: where glibc strays from its manual
shows('wc=\t??', 'ж');
hides('wc=\t@(\\[|a)', '[');
hides('wc=\t@(a\\|b)', 'a|b');
hides('wc=\t*?(a)', 'b');
hides('wc=\t*@(a|)', 'b');
hides('wc=\tb*@(|a)', 'b');

// Unlike TDE: characters above U+FFFF
hides('wc=\t?', '😀');
shows('rc=\t^..$', '😀');
hides('rc=\t^[😀-😎]{2}$', '😁😍');
hides('si=\t𐐀', '𐐨');

// Unlike TDE: decomposed names
hides('we=\tcafe', 'cafe\u0301');
hides('we=\tcafe\u0301', 'CAFÉ');
hides('we=\t?', 'q\u0323\u0307');
hides('we=\t한', '한'.normalize('NFD'));
hides('se=\tй', 'и\u0306');
shows('se=\tи', 'и\u0306');
hides('se!\tи', 'и\u0306');
shows('se=\t\u0301', 'abc');
shows('wc=\tcafé', 'cafe\u0301');
shows('wi=\tcafé', 'cafe\u0301');
hides('se=\txyz\twc=\t?????', 'cafe\u0301');
shows('se=\txyz\twc=\t????', 'cafe\u0301');

// Unlike TDE: escaped letters under `e`
hides('we=\t\\É', 'e');
hides('re=\t\\É\\x00c9', 'ee');
hides('se=\t\\É', '\\e');

// Unlike TDE: bytes that are not UTF-8
hides('wc=\tcaf?', latin1('café'));
hides('wc=\t???', Buffer.of(0xe2, 0x82, 0x41));
hides('wc=\t???', Buffer.of(0xed, 0xa0, 0x80));
shows('we=\tcafé', latin1('café'));
shows('sc=\t\ufffd', latin1('café'));
hides('sc=\t\ufffd', Buffer.concat([Buffer.from('\ufffd'), latin1('ÿ')]));
shows('rc=\t\\w', latin1('é'));

// Patterns that take a backtracking matcher for ever
const a = (length) => 'a'.repeat(length);
for (const [spec, hit, miss] of [
  ['r\t^(a+)+$', a(255), `${a(254)}!`],
  ['r\t^(\\w+\\s?)*$', a(255), `${a(254)}!`],
  ['r\ta.{40}$', a(255), `${a(214)}b${a(40)}`],
  [`w\t${'*a'.repeat(20)}b`, `${a(254)}b`, a(255)],
  ['w\t+(+(a)|+(aa))b', `${a(254)}b`, a(255)],
  ['w\t!(*(!(a)))b', 'ab', `${a(254)}b`],
  ['r\t((a{0,1000}b?){0,1000}c?){0,1000}d', `${a(254)}d`, a(255)],
  ['r\t^((a{1,100}){1,100}){1,100}$', a(255), `${a(254)}!`],
  ['r\t^(((a?){1000}){1000}){1000}$', a(255), `${a(254)}!`],
  ['r\t^((?=.*a.{20}x).|(?=.*a.{19}y).|(?!.*z).)*$', a(255), `${a(254)}z`],
  [`r\t^${'('.repeat(100)}a${')+'.repeat(100)}$`, a(255), `${a(254)}!`],
  [`w\t${'!('.repeat(100)}*a${')'.repeat(100)}`, a(255), `${a(254)}!`],
]) {
  hides(spec, hit);
  shows(spec, miss);
}
shows('r\t((a{1000}){1000}){1000}', a(65536));
hides('r\t^(a{1000}){3}$', a(3000));
hides('r\t^(a*)*\\1b', `${a(254)}b`);
shows('r\t^(a*)*(a*)*\\1\\2b$', `${a(254)}xb`);
shows('r\t^(.*)*c\\1b', `${a(60)}cxb`);
hides('ri\t^([\u212a])\\1$', '\u212ak');
hides('r\t^(a)(b\\1)\\2$', 'ababa');
hides('r\t(\\w+)+\\.\\1$', `${'holiday_'.repeat(12)}-x.x`);
shows('r\t(\\w+)+\\.\\1$', `${'holiday_'.repeat(12)}.x`);
hides('r\t(\\w+)+\\.\\1$', 'holiday_01-x.x');

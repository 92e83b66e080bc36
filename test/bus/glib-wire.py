"""GLib's own encoding. Each line of input is a JSON request, and gets one line of output.

["l" or "B", a tuple in GVariant's text form] gives its bytes, as hex.
["parse", a whole message as hex, a tuple] gives whether GLib reads that tuple as the body.
"""
import json
import sys

from gi.repository import Gio, GLib

ORDERS = {"l": Gio.DBusMessageByteOrder.LITTLE_ENDIAN, "B": Gio.DBusMessageByteOrder.BIG_ENDIAN}

for line in sys.stdin:
    verb, *_, text = request = json.loads(line)
    values = GLib.Variant.parse(None, text, None, None)
    if verb == "parse":
        body = Gio.DBusMessage.new_from_blob(bytes.fromhex(request[1]), 0).get_body()
        print(json.dumps(body.equal(values)))
        continue
    message = Gio.DBusMessage.new_signal("/", "a.b", "c")
    message.set_byte_order(ORDERS[verb])
    message.set_body(values)
    blob = message.to_blob(0)
    print(blob[-int.from_bytes(blob[4:8], "little" if verb == "l" else "big") :].hex())

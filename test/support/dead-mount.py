"""Mounts a FUSE file system that never answers on the folder given, and runs the command given."""
import ctypes
import os
import sys

device = os.open("/dev/fuse", os.O_RDWR)
options = f"fd={device},rootmode=40000,user_id={os.getuid()},group_id={os.getgid()}".encode()
if ctypes.CDLL(None, use_errno=True).mount(b"dead", os.fsencode(sys.argv[1]), b"fuse", 0, options) != 0:
    sys.exit(os.strerror(ctypes.get_errno()))
# The mount lives as long as somebody holds the device.
os.set_inheritable(device, True)
os.execvp(sys.argv[2], sys.argv[2:])

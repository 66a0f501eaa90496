# Gives a real device to the board's bridge, and to no other container. Linux only.
#
#   make up WITH=serial BENCH_DEVICE=/dev/ttyUSB0 BENCH_BAUD=115200
#
# The bridge is not root, so it joins the group that owns the device. The
# Makefile finds that group's number; without make, set BENCH_DEVICE_GROUP.
services:
  board:
    devices: ["${BENCH_DEVICE:-/dev/ttyUSB0}:/dev/ttyBoard"]
    group_add: ["${BENCH_DEVICE_GROUP:-20}"]
    environment:
      UMBILICAL_PORT: /dev/ttyBoard
      UMBILICAL_BAUD: ${BENCH_BAUD:-115200}
  sim:
    profiles: [unused]

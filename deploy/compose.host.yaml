# Leaves the board's bridge to the host, as on macOS and Windows, where a
# container cannot have a serial device. docs/compose.md has the bridge's command.
#
#   make up WITH=host BENCH_BOARD=host.docker.internal:7005
services:
  board:
    profiles: [unused]
  sim:
    profiles: [unused]

description: Attitude comes ten times a second, and the ground needs it once.
downsampled_packets:
  - apid: 11
    filter_factor: 10
    packet_name: Attitude
    description: One attitude packet in this many reaches the ground.

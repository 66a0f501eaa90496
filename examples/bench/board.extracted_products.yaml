description: The telemetry of the simulated board. Each packet starts with 8 bytes of time.
data_products:
  - name: Mode
    description: What the board is doing.
    type: Board_Mode.T
    apid: 10
    offset: 8
    time: packet_time
  - name: Bus_Voltage
    description: The battery bus, measured in millivolts.
    type: Packed_U16.T
    apid: 10
    offset: 9
    time: packet_time
    units: V
    calibration: {polynomial: [0, 0.001]}
    limits:
      warning: {min: 7.2, max: 8.4}
      critical: {min: 6.6, max: 8.6}
  - name: Bus_Current
    description: Into the battery, measured in milliamperes.
    type: Packed_I16.T
    apid: 10
    offset: 11
    time: packet_time
    units: A
    calibration: {polynomial: [0, 0.001]}
  - name: Board_Temperature
    description: Beside the processor, measured in hundredths of a degree.
    type: Packed_I16.T
    apid: 10
    offset: 13
    time: packet_time
    units: °C
    calibration: {polynomial: [0, 0.01]}
    limits:
      warning: {min: 0, max: 35}
      critical: {min: -20, max: 60}
  - name: Telecommands_Received
    description: How many telecommands have reached the board.
    type: Packed_U16.T
    apid: 10
    offset: 15
    time: packet_time
  - name: Uptime
    type: Packed_U32.T
    apid: 10
    offset: 17
    time: packet_time
    units: s

  - name: Body_Rate
    description: How fast the body turns about each axis.
    type: Body_Rate.T
    apid: 11
    offset: 8
    time: packet_time
  - name: Wheel_Speed
    type: Packed_I16.T
    apid: 11
    offset: 20
    time: packet_time
    units: rpm

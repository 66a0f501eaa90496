# The simulated board's commands. docs/formats/commands.md describes the format.
name: Board
apid: 42
header: lasp

commands:
  - name: Set_Mode
    description: Put the board in a mode, or let it cycle through them
    id: 1
    arguments:
      - {name: mode, type: u8, labels: [Safe, Nominal, Science, Auto]}

  - name: Set_Heater
    description: Switch the heater, or hand it back to its thermostat
    id: 2
    arguments:
      - {name: state, type: u8, labels: {"Off": 0, "On": 1, Auto: 3}}

  - name: Set_Wheel_Speed
    description: Hold the reaction wheel at a speed
    id: 3
    arguments:
      - {name: speed, type: i16, range: [-6000, 6000], units: rpm}

  - name: Reboot
    description: Restart the board
    id: 4
    hazardous: the board forgets all that it was told

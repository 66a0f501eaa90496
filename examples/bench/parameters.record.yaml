description: The body of the bench's parameter table, which follows its 6-byte header.
preamble: |
  subtype Celsius_Type is Integer range -40 .. 85;
  subtype Rpm_Type is Natural range 0 .. 6_000;
fields:
  - name: Boot_Mode
    type: Board_Enums.Mode.E
    format: E8
  - name: Heater_On_Below
    type: Celsius_Type
    format: I8
  - name: Wheel_Limit
    type: Rpm_Type
    format: U16
  - name: Rate_Gain
    type: Short_Float
    format: F32
  - name: Beacon_Period
    type: Interfaces.Unsigned_16
    format: U16
    default: "30"

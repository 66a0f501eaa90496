preamble: |
  type Spare_Type is mod 2**4;
fields:
  - name: State
    type: Board_Enums.Mode.E
    format: E3
  - name: Heater_On
    type: Boolean
    format: U1
  - name: Spare
    type: Spare_Type
    format: U4

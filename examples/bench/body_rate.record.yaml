fields:
  - {name: X, type: Short_Float, format: F32, units: deg/s}
  - {name: Y, type: Short_Float, format: F32, units: deg/s}
  - {name: Z, type: Short_Float, format: F32, units: deg/s}

Boot_Mode: Safe
Heater_On_Below: 5
Wheel_Limit: 4500
Rate_Gain: 0.25

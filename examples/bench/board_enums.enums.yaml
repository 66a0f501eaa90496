enums:
  - name: Mode
    literals:
      - name: Safe
      - name: Nominal
      - name: Science

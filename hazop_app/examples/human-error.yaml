project:
  name: "Example: three incidents by THERP and CREAM"
  description: >-
    The three incidents of Zhang 2022, each by THERP and by CREAM, with textbook cases of SPAR-H, HEART and CARA. Tick
    analyses to see them side by side. The rows, their rates and their severities are illustrative.

row_defaults:
  comments: Illustrative.

procedures:
  - name: Resolve a conflict
    steps:
      Monitor the traffic:
        - {guide_word: More time, deviation: A conflict is noticed late, cause: Attention is on another part of the sector,
          system_effect: Loss of separation, analysis: incident-2-therp, precondition_rate: 1.0e-5, severity: major}
        - {guide_word: No action, deviation: A conflict alert gets no response, cause: The alert comes among other tasks,
          system_effect: Near collision, analysis: alert-response, precondition_rate: 1.0e-7, severity: hazardous}
      Give the instruction:
        - {guide_word: Wrong action, deviation: The instruction goes to the wrong aircraft, cause: Similar call signs,
          system_effect: Loss of separation, analysis: incident-1-cream, precondition_rate: 1.0e-5, severity: major}
        - {guide_word: Wrong action, deviation: A wrong level is given and not caught, cause: A slip of the tongue,
          system_effect: Level bust, analysis: slip-and-missed-check, precondition_rate: 1.0e-4, severity: minor}

analyses:
  incident-1-therp:
    description: "Incident I of Zhang 2022."
    method: therp
    logic: series
    dependence: moderate
    tasks:
      - {name: Traffic not monitored, hep: 0.002}
      - {name: Conflict left waiting, hep: 0.001}
      - {name: Call signs confused, hep: 0.05}
      - {name: Advisory not followed, hep: 0.01}
      - {name: Instructor uses the wrong call sign, hep: 0.05}
  incident-2-therp:
    description: "Incident II of Zhang 2022."
    method: therp
    logic: series
    dependence: moderate
    tasks: [{hep: 0.002}, {hep: 0.02}, {hep: 0.05}]
  incident-3-therp:
    description: "Incident III of Zhang 2022."
    method: therp
    logic: series
    dependence: low
    tasks: [{hep: 0.002}, {hep: 0.001}, {hep: 0.05}]
  slip-and-missed-check:
    description: "Illustrative: a slip, and a check that depends on it."
    method: therp
    logic: parallel
    tasks:
      - {name: Wrong level given, hep: 0.003, psf: 2}
      - {name: Colleague misses it, hep: 0.1, dependence: high}
  incident-1-cream:
    description: "Incident I of Zhang 2022."
    method: cream
    conditions: {organisation: inefficient, working_conditions: advantageous, mmi_support: supportive,
                 procedures: inappropriate, crew_collaboration: deficient}
    steps: [{failure: O3}, {failure: P1}, {failure: O2}, {failure: E3}]
  incident-2-cream:
    description: "Incident II of Zhang 2022."
    method: cream
    conditions: {organisation: inefficient, mmi_support: inappropriate, available_time: adequate}
    steps: [{failure: O3}, {failure: I2, basic: 0.001}, {failure: E2, basic: 0.001}]
  incident-3-cream:
    description: "Incident III of Zhang 2022."
    method: cream
    conditions: {organisation: deficient, mmi_support: supportive, procedures: inappropriate, available_time: adequate}
    steps: [{failure: P2, weight: 3.0}, {failure: E1, weight: 0.96}, {failure: E5, weight: 0.96}]
  hard-diagnosis:
    description: "A textbook case of SPAR-H."
    method: spar_h
    diagnosis: {procedures: incomplete, ergonomics_hmi: poor, complexity: moderately_complex}
  stressed-action:
    description: "A textbook case of SPAR-H."
    method: spar_h
    action: {stress: high, experience_training: low}
  valve-line-up:
    description: "A textbook case of HEART."
    method: heart
    task: F
    conditions: [{epc: 15, proportion: 0.4}, {epc: 9, proportion: 1}, {epc: 12, proportion: 0.8},
                 {epc: 18, proportion: 0.8}, {epc: 31, proportion: 0.6}]
  alert-response:
    description: "A textbook case of CARA."
    method: heart
    table: cara
    task: B3
    conditions: [{epc: 17, proportion: 0.2}, {epc: 6, proportion: 0.1}, {epc: 13, proportion: 0.1}]

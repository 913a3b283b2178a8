project:
  name: "Example: parallel routes behind three defences"
  description: >-
    Collision risk on parallel routes behind the controller, the conflict alert and TCAS, after Sui 2009. The row is
    illustrative.

row_defaults:
  comments: Illustrative.

procedures:
  - name: Fly parallel routes
    steps:
      Keep to the route:
        - {guide_word: Wrong action, deviation: An aircraft strays and no defence stops it, cause: Navigation error,
          system_effect: Collision, analysis: collision, severity: catastrophic}

analyses:
  sequencing-fails:
    description: "The controller fails twice to restore the spacing (Sui 2009)."
    method: cream
    conditions: {procedures: appropriate}
    steps:
      - {name: Monitor the radar, failure: O2}
      - {name: Judge the conflict, failure: P2}
      - {name: Plan the sequence, failure: P2}
      - {name: Give the instruction, failure: E3}
    attempts: 2
  controller-late:
    description: "The controller answers the conflict alert too late (Sui 2009)."
    method: hcr
    available_time: 5
    median_time: 1.5
    weibull: {location: 0.69, scale: 0.36, shape: 1.885}
    stress: 0.44
    interface: 0.44
  pilot-late:
    description: "A pilot answers TCAS too late (Sui 2009)."
    method: hcr
    available_time: 5
    median_time: 2.43
    weibull: {location: 0.71, scale: 0.39, shape: 1.28}
  stca-fails:
    description: "The conflict alert does not avert the collision (Sui 2009)."
    method: fault_tree
    top: S
    gates:
      S: {or: [B1, A3, B3]}
      B1: {or: [A1, A2]}
      B3: {and: [A4, A5]}
    events: {A1: {from: controller-late}, A2: 1.0e-7, A3: 4.0e-4, A4: 4.0e-4, A5: 0.2}
    labels:
      S: The conflict alert does not help
      B1: No instruction reaches the pilot
      B3: A misheard instruction stands
      A1: The controller reacts too late
      A2: The radio fails
      A3: The instruction is wrong
      A4: The pilot mishears it
      A5: The wrong readback goes unnoticed
  tcas-fails:
    description: "TCAS does not avert the collision (Sui 2009)."
    method: fault_tree
    top: T
    gates:
      T: {or: [C1, C2, D5]}
      C1: {and: [D1, D2]}
      C2: {and: [D3, D4]}
    events: {D1: {from: pilot-late}, D2: {from: pilot-late}, D3: 4.1e-2, D4: 4.1e-2, D5: 1.0e-7}
    labels:
      T: TCAS does not help
      C1: Both pilots react too late
      C2: Both pilots manoeuvre wrongly
      D1: The first pilot is late
      D2: The second pilot is late
      D3: The first pilot manoeuvres wrongly
      D4: The second pilot manoeuvres wrongly
      D5: The equipment fails
  collision:
    description: "All three layers fail (Sui 2009)."
    method: layers
    frequency: 9.0e-3
    layers:
      controller: {from: sequencing-fails}
      stca: {from: stca-fails}
      tcas: {from: tcas-fails}
    target: 5.0e-9

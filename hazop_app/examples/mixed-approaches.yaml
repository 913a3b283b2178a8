project:
  name: "Example: mixed RNP AR and ILS approaches"
  description: >-
    RNP AR and ILS approaches flown to one runway at the same time, from the terminal area to the landing clearance.
    Rows 2 and 3 are the rows published by Matsuoka and Amai (2019, table 9), reworded. Every other row, rate and
    failure probability is illustrative: made up to show the method, and no evidence about any real operation.

row_defaults:
  comments: Illustrative.

mitigations:
  stca: {name: Short-term conflict alert, failure_probability: 0.1, scope: general, status: in_place, source: Illustrative}
  readback: {name: Readback and hearback, failure_probability: 0.05, scope: general, status: in_place, source: Illustrative}
  taws: {name: Terrain warning on board, failure_probability: 0.01, scope: general, status: in_place, source: Illustrative}
  second: {name: Second controller monitors the final, failure_probability: 0.2, scope: general, status: in_place, source: Illustrative}
  level: {name: Selected level shown in the label, failure_probability: 0.1, scope: general, status: in_place, source: Illustrative}
  stop_bar: {name: Stop bars at every runway entry, failure_probability: 0.02, scope: general, status: in_place, source: Illustrative}
  label: {name: Approach type shown in the label, failure_probability: 0.1, scope: specific, status: in_place, source: Illustrative}
  ghost: {name: Ghost target on the ILS final, failure_probability: 0.05, scope: specific, status: agreed, source: Illustrative,
    description: The display projects each RNP AR arrival onto the extended centreline at its distance to go.}
  path: {name: Approach path monitor, failure_probability: 0.05, scope: specific, status: proposed, source: Illustrative}
  qnh: {name: Alert on a wrong downlinked QNH, failure_probability: 0.02, scope: specific, status: proposed, source: Illustrative}
  training: {name: Simulator training in mixed operation, scope: specific, status: agreed,
    description: "It has no failure probability, so it earns no credit."}
  cap: {name: No RNP AR arrivals in peak hours, failure_probability: 0.3, scope: specific, status: rejected, source: Illustrative}

# Dates are in days from today.
actions:
  - {name: Add the ghost target to the approach display, owner: Systems engineering, due: 60, status: in_progress, mitigation: ghost,
    refs: ["4"], description: Illustrative.}
  - {name: Decide whether to buy the QNH alert, owner: Safety office, due: -7, mitigation: qnh, refs: ["11"], description: Illustrative.}
  - {name: Show the approach type in the label, owner: Systems engineering, due: -30, status: done, mitigation: label,
    refs: ["1", "7"], evidence: "Illustrative: site acceptance test passed."}

meetings:
  - {name: Identifying the deviations, day: -45, attendance: "Facilitator\nApproach controller\nTower controller\nLine pilot", notes: Illustrative.}
  - {name: Quantifying and mitigating, day: -31, attendance: "Facilitator\nApproach controller\nHuman-factors specialist", notes: Illustrative.}

analyses:
  Separate two go-arounds:
    method: hcr
    description: "Illustrative: the tower controller must give a heading and a level before the two paths meet."
    behaviour: rule
    available_time: 20
    median_time: 6
    stress: 0.44
    target: 0.2
    notes: {available_time: Illustrative., stress: Two aircraft need an instruction at once.}

steps:
  Accept the arrival and confirm its approach:
    actor: controller
    intent: Each arrival is planned for an approach that it can fly.
    not_credible: {More action: "Illustrative: accepting an arrival twice changes nothing.", Less time: "Illustrative: an early acceptance only gives more time."}
  Build the landing order: {actor: controller, intent: Both streams merge with enough room.}
  Assign speeds and levels: {actor: controller, intent: The order holds down to the final.}
  Is the spacing holding?:
    actor: system
    intent: The display shows each gap against its minimum.
    branches: {"Yes": 5, "No": 2}
    not_credible: {Extra action: "Illustrative: the display only shows the gaps, and changes nothing."}
  Hand over the position: {actor: controller, intent: The relieving controller has the whole picture.}
  Issue the approach clearance: {actor: controller, intent: The crew flies the right procedure at the right time.}
  Monitor the curved segment: {actor: pilot, intent: The aircraft stays within its corridor.}
  Vector to the localiser: {actor: controller, intent: The aircraft joins the final at a shallow angle.}
  Clear for the ILS approach: {actor: controller, intent: The aircraft descends only on the glide path.}
  Transfer to the tower: {actor: controller, intent: The tower knows each arrival and its approach.}
  Issue the landing clearance:
    actor: controller
    intent: Only one aircraft has the runway.
    branches: {It lands: null, It goes around: 3}
  Handle a missed approach: {actor: controller, intent: The aircraft climbs clear of all others.}

arguments:
  - name: Safety argument
    nodes:
      G1: {text: Mixed RNP AR and ILS approaches to one runway are acceptably safe, supported_by: [S1, G6], in_context_of: [C1]}
      C1: {text: Illustrative. The limits are those of the project's criteria}
      S1: {text: Argue over each ATC procedure, supported_by: [G2, G3, G4, G5], in_context_of: [J1]}
      J1: {text: Mixing the approaches changes only these procedures}
      G2: {text: The risks of sequencing are tolerable, supported_by: [Sn1]}
      Sn1: {text: HAZOP of sequencing, evidence: {kind: procedure, procedure: Sequence the arrivals}}
      G3: {text: The risks of the RNP AR approach are tolerable, supported_by: [Sn2], in_context_of: [A1]}
      A1: {text: Crews hold an RNP AR approval}
      Sn2: {text: HAZOP of the RNP AR approach, evidence: {kind: procedure, procedure: RNP AR approach}}
      G4: {text: The risks of the ILS approach are tolerable, supported_by: [Sn3]}
      Sn3: {text: HAZOP of the ILS approach, evidence: {kind: procedure, procedure: ILS approach}}
      G5: {text: The risks of the final approach are tolerable, supported_by: [Sn4, Sn5]}
      Sn4: {text: HAZOP of the final approach, evidence: {kind: procedure, procedure: Final approach and landing}}
      Sn5: {text: Response to two go-arounds, evidence: {kind: analysis, analysis: Separate two go-arounds}}
      G6: {text: The mitigations are put in place, supported_by: [Sn6, Sn7, G7]}
      Sn6: {text: The label shows the approach type, evidence: {kind: action, action: Show the approach type in the label}}
      Sn7: {text: Site acceptance test, evidence: {kind: document, title: Illustrative test report, is_checked: true}}
      G7: {text: Controllers are trained, undeveloped: true}

procedures:
  - name: Sequence the arrivals
    description: The approach controller merges RNP AR and ILS arrivals into one landing order.
    steps:
      Accept the arrival and confirm its approach:
        - {guide_word: Wrong information, deviation: An aircraft without RNP AR approval is planned for the RNP AR approach,
          component: Approach controller, cause: The flight plan shows a capability that the crew does not have,
          failure_mode: Takes the flight plan on trust, local_effect: Late change to the ILS, system_effect: One arrival is resequenced,
          detection: The crew declines the clearance, recovery: Vectors to the ILS, hep: omission, precondition_rate: 0.02,
          precondition_description: Flight plans with a wrong capability, severity: minimal, mitigations: [label]}
      Build the landing order:
        - {guide_word: No action, deviation: "Busy spacing two ILS arrivals, the controller misses an RNP AR arrival from another direction",
          cause: "Complex traffic\nFatigue or low vigilance\nStress or illness", event_type: Omission, failure_mode: Preoccupation or distraction,
          local_effect: Near miss on short final; extra workload, system_effect: Resolving it disturbs the whole arrival flow,
          detection: Pilot queries ATC; second controller; automatic alert, probability: 0.012, psf_value: 2, psf_description: Task complexity,
          precondition_rate: 0.63, precondition_description: Seen in about 5 of 50 simulation runs, severity: minor, severity_ratio: 7.2e-7,
          residual_risk: 1.5e-12, comments: "Published: Matsuoka and Amai 2019, table 9. Small if the RNP AR arrival follows separate traffic."}
        - {guide_word: Wrong action, deviation: The arrival time of an RNP AR aircraft is misjudged, cause: Rare or new situation,
          event_type: Misjudgement, failure_mode: Judgement error, local_effect: Near miss with an ILS arrival; unusual spacing adds workload,
          system_effect: Arrival flow disturbed; departures delayed, detection: Pilot queries ATC, probability: 0.0025, psf_value: 2,
          psf_description: Task complexity, precondition_rate: 0.9, precondition_description: Highest number of RNP AR arrivals,
          severity: minor, severity_ratio: 7.2e-7, residual_risk: 1.5e-12,
          comments: "Published: Matsuoka and Amai 2019, table 9. The landing order can be changed."}
        - {guide_word: Less action, deviation: The gap left in the ILS stream is too short for the RNP AR arrival, component: Approach controller,
          cause: Track miles along a curved path are hard to judge, failure_mode: Underrates the conflict, local_effect: Spacing falls below the minimum at the merge,
          system_effect: One aircraft goes around, detection: Conflict alert; tower controller, recovery: Break off the ILS arrival,
          hep: judgement-under-workload, psfs: [complex-task], precondition_rate: 0.03, precondition_description: Merges in a full arrival stream,
          severity: major, mitigations: [stca, ghost, cap]}
        - {guide_word: More action, deviation: The gap left in the ILS stream is longer than needed, component: Approach controller,
          cause: Caution with an unfamiliar procedure, local_effect: A landing slot is lost, system_effect: Short delays, detection: Arrival manager,
          hep: misjudgement, psfs: [well-trained], precondition_rate: 0.02, precondition_description: Merges in a full arrival stream, severity: minimal}
      Assign speeds and levels:
        - {guide_word: Wrong information, deviation: A descent meant for one aircraft is taken by another, component: Flight crew,
          cause: Similar call signs on the frequency, failure_mode: Mishears the call sign, local_effect: Vertical separation is lost on downwind,
          system_effect: Avoiding action by two aircraft, detection: Readback; selected level in the label, recovery: Stop the descent,
          hep: routine-communication, psfs: [poor-communication], precondition_rate: 0.001, precondition_description: Similar call signs with traffic below,
          severity: hazardous, mitigations: [readback, level, stca]}
        - {guide_word: More action, deviation: The speed assigned is above the limit of the curved leg, component: Approach controller,
          cause: Habit from ILS spacing, failure_mode: Applies the ILS speed, local_effect: The crew cannot accept the approach,
          system_effect: One arrival is resequenced, detection: The crew replies that it is unable, recovery: Give a new speed,
          hep: simple-routine, psfs: [new-task], precondition_rate: 0.2, precondition_description: RNP AR arrivals under speed control,
          severity: minimal, mitigations: [label, training]}
        - {guide_word: More time, deviation: The leading aircraft slows later than it was told to, component: Flight crew,
          cause: Tailwind on base leg, local_effect: It closes on the aircraft ahead, system_effect: Wake spacing is briefly infringed,
          detection: Ground speed in the label, recovery: Slow the aircraft further, hep: delayed-judgement, precondition_rate: 0.05,
          precondition_description: Arrivals at minimum spacing, severity: minor, mitigations: [second]}
      Is the spacing holding?: []
      Hand over the position:
        - {guide_word: Less information, deviation: The relieving controller is not told that an arrival is cleared for RNP AR,
          component: Approach controller, cause: Poor handover of a position or shift, event_type: Omission, failure_mode: Leaves it out of the briefing,
          local_effect: The aircraft turns in unexpectedly, system_effect: Loss of separation on final, detection: Label; conflict alert,
          recovery: Break off one arrival, hep: forgetting, psfs: [no-procedures], precondition_rate: 0.004,
          precondition_description: Handovers with an RNP AR arrival in progress, severity: major, mitigations: [label, stca]}
  - name: RNP AR approach
    description: A curved approach, flown by the aircraft's own navigation, that joins the final close to the runway.
    steps:
      Issue the approach clearance:
        - {guide_word: Other action, deviation: The crew loads another RNP approach to the same runway, component: Flight crew,
          cause: Procedure names differ by one letter, failure_mode: Selects the wrong entry, local_effect: The aircraft flies an unexpected path,
          system_effect: Conflict with the ILS stream, detection: Cross-check of the route; radar, recovery: Cancel the approach and give vectors,
          hep: selection-error, psfs: [ambiguous-hmi], precondition_rate: 0.002, precondition_description: Late changes of approach,
          severity: major, mitigations: [readback, path]}
        - {guide_word: Wrong information, deviation: "A wrong QNH is set, so the aircraft descends below the path", component: Flight crew,
          cause: Poor radio or telephone quality, failure_mode: Mishears a digit, local_effect: The path is too low but looks right on board,
          system_effect: Flight into terrain, detection: Radio altimeter; terrain warning, recovery: Go around,
          hep: proceduralised-communication, precondition_rate: 2.0e-4, precondition_description: QNH changes with cloud at the minima,
          severity: catastrophic, mitigations: [readback, taws, qnh]}
        - {guide_word: More time, deviation: The clearance comes after the initial approach fix, component: Approach controller,
          cause: A busier frequency, local_effect: The aircraft stays high, system_effect: Unstable approach and a go-around,
          detection: The crew asks for the clearance, recovery: Vectors for a new approach, hep: distraction-omission, precondition_rate: 0.05,
          precondition_description: Arrivals while the frequency is congested, severity: minor}
        - {guide_word: Part of action, deviation: The clearance leaves out the altitude to keep until the first fix, component: Approach controller,
          cause: Procedures that say too little or say it badly, event_type: Omission, local_effect: The aircraft descends early,
          system_effect: Loss of separation from traffic below, detection: Selected level in the label, recovery: Stop the descent,
          hep: omission, psfs: [no-manuals], precondition_rate: 0.003, precondition_description: Clearances with traffic below,
          severity: major, mitigations: [level, stca]}
      Monitor the curved segment:
        - {guide_word: Wrong action, deviation: The aircraft overshoots the turn and crosses the ILS final, component: Flight crew,
          cause: Heading mode is left engaged after a vector, event_type: Omission, failure_mode: Does not re-engage lateral navigation,
          local_effect: It heads towards an ILS arrival, system_effect: Near mid-air collision, detection: Mode annunciation; radar,
          recovery: Immediate turn and climb, hep: distraction-omission, psfs: [high-stress], precondition_rate: 0.005,
          precondition_description: Approaches joined from a vector with traffic on final, severity: hazardous, mitigations: [stca, path, second]}
        - {guide_word: No action, deviation: The controller does not notice a drift from the curved path, component: Approach controller,
          cause: Too much or too little trust in automation, failure_mode: Stops monitoring, local_effect: The drift goes uncorrected,
          system_effect: Obstacle clearance is reduced, detection: Navigation alert on board, recovery: Missed approach,
          hep: distraction, psfs: [low-arousal], precondition_rate: 1.0e-5, precondition_description: Lateral deviations beyond the tolerance,
          severity: hazardous, mitigations: [taws, path]}
        - {guide_word: No information, deviation: Satellite navigation is lost during the turn, component: GNSS receiver, cause: Radio interference,
          event_type: Equipment failure, failure_mode: Loss of position, local_effect: The approach is abandoned on inertial guidance,
          system_effect: Several RNP AR arrivals go around at once, detection: Navigation alert on board, recovery: Revert to ILS only,
          probability: 1.0e-4, precondition_rate: 0.3, precondition_description: RNP AR approaches flown, severity: major}
        - {guide_word: Wrong information, deviation: The navigation database holds a wrong waypoint, component: Navigation database,
          cause: Coding error that escapes validation, event_type: Equipment failure, local_effect: The aircraft follows a wrong path exactly,
          system_effect: Flight towards terrain, detection: Terrain warning; radar, recovery: Missed approach, probability: 1.0e-8,
          precondition_rate: 1.0e-4, precondition_description: First flights in cloud after a change, severity: catastrophic, mitigations: [taws]}
        - {guide_word: Extra action, deviation: The controller gives a heading to an aircraft on the curved leg, component: Approach controller,
          cause: A learnt technique must give way to its opposite, local_effect: The approach cannot be resumed, system_effect: One arrival is resequenced,
          detection: The crew queries the instruction, recovery: Vectors to the ILS, hep: simple-routine, psfs: [well-trained],
          precondition_rate: 0.1, precondition_description: Spacing corrections near the merge, severity: minimal, mitigations: [training]}
  - name: ILS approach
    description: Radar vectors to a straight final.
    steps:
      Vector to the localiser:
        - {guide_word: More time, deviation: "The turn to intercept comes late, and the aircraft passes through the localiser",
          component: Approach controller, cause: Too much information at once, failure_mode: Preoccupation or distraction,
          local_effect: It nears the RNP AR path on the far side, system_effect: Loss of separation, detection: Conflict alert; the crew calls,
          recovery: Turn back and keep vertical separation, hep: distraction, psfs: [multiple-tasks], precondition_rate: 0.01,
          precondition_description: Intercepts abeam an RNP AR arrival, severity: major, mitigations: [stca, second]}
        - {guide_word: Wrong action, deviation: The aircraft is turned left instead of right, component: Approach controller,
          cause: Decides rightly but says something else, local_effect: It turns away from the final, system_effect: The order is rebuilt,
          detection: The crew queries the turn, recovery: Correct the heading, hep: simple-routine, precondition_rate: 2,
          precondition_description: Turns given on base leg, severity: minimal, mitigations: [readback]}
        - {guide_word: Less time, deviation: Descent is given before the RNP AR arrival below has passed, component: Approach controller,
          cause: Rushing because spacing is tight, local_effect: Vertical separation is lost, system_effect: Collision-avoidance manoeuvre,
          detection: Conflict alert, recovery: Stop the descent, hep: misjudgement, psfs: [time-just-enough], precondition_rate: 0.001,
          precondition_description: Crossings of the two paths, severity: hazardous, mitigations: [stca, second]}
        - {guide_word: Less action, deviation: The intercept is given too close to the runway, component: Approach controller,
          cause: Making room for an RNP AR arrival behind, local_effect: The aircraft joins above the glide path, system_effect: Unstable approach,
          detection: The crew asks for more distance, recovery: Go around, hep: dare-to-act, precondition_rate: 0.01,
          precondition_description: Shortened patterns, severity: minor, mitigations: [second]}
      Clear for the ILS approach:
        - {guide_word: No action, deviation: No approach clearance is given, component: Approach controller, cause: High workload,
          event_type: Omission, local_effect: The aircraft stays level above the glide path, system_effect: A go-around,
          detection: The crew asks for the clearance, recovery: Vectors for a new approach, hep: omission, precondition_rate: 0.001,
          precondition_description: The frequency is blocked until the glide path has passed, severity: minor}
        - {guide_word: Wrong information, deviation: The ILS signal is disturbed by an aircraft in the sensitive area, component: Localiser,
          cause: A departure holds too close to the antenna, local_effect: The aircraft weaves on final, system_effect: A go-around,
          detection: The crew reports it, likelihood_class: extremely_remote, severity: minor,
          comments: "Illustrative. Judged by classes alone, so it has a level but no index."}
  - name: Final approach and landing
    description: The tower takes both streams for landing or a missed approach.
    steps:
      Transfer to the tower:
        - {guide_word: No information, deviation: The tower is not told that the next arrival is on the curved approach,
          component: Approach controller, cause: Poor coordination within the team or between centres, event_type: Omission,
          local_effect: The tower sees an empty final and lines up a departure, system_effect: Go-around over an occupied runway,
          detection: Tower display; the crew's first call, recovery: Send the arrival around, hep: omission-wash-1400,
          psfs: [insufficient-information], precondition_rate: 0.02, precondition_description: Departures waiting for a gap,
          severity: hazardous, mitigations: [label, ghost]}
        - {guide_word: Wrong information, deviation: The crew selects a wrong tower frequency, component: Flight crew, cause: Mishears a digit,
          local_effect: No contact for about a minute, system_effect: Late landing clearance, detection: No reply to the first call,
          recovery: Return to the previous frequency, hep: proceduralised-communication, psfs: [diverse-support], precondition_rate: 0.1,
          precondition_description: Transfers inside five miles, severity: minimal}
        - {guide_word: Less time, deviation: The aircraft is transferred while a conflict is still open, component: Approach controller,
          cause: Hands over two aircraft that are not separated, local_effect: Two controllers each hold one of the pair,
          system_effect: Late resolution on final, detection: Conflict alert, recovery: Call the tower, hep: simple-routine, psfs: [high-stress],
          precondition_rate: 0.02, precondition_description: Transfers with spacing still closing, severity: major, mitigations: [stca]}
      Issue the landing clearance:
        - {guide_word: Out of sequence, deviation: The second aircraft in the order is cleared to land first, component: Tower controller,
          cause: Strips are in the order of first contact, failure_mode: Misreads the order, local_effect: Two aircraft expect the runway,
          system_effect: Late go-around, detection: Look out of the window; tower display, recovery: Cancel the clearance,
          hep: reading-error, psfs: [poor-hmi-feedback], precondition_rate: 0.005, precondition_description: The RNP AR arrival calls second but lands first,
          severity: major, mitigations: [label]}
        - {guide_word: Extra action, deviation: A vehicle enters the runway ahead of an arrival that its driver cannot see, component: Vehicle driver,
          cause: The driver looks only along the straight final, failure_mode: Enters without a clearance, local_effect: Runway incursion,
          system_effect: Collision on the runway, detection: Surface radar; the crew, recovery: Go around, hep: violation,
          precondition_rate: 1.0e-6, precondition_description: Runway crossings with an arrival inside one mile, severity: catastrophic, mitigations: [stop_bar]}
      Handle a missed approach:
        - {guide_word: Other action, deviation: The controller expects the ILS missed approach from an RNP AR aircraft, component: Tower controller,
          cause: The two approaches have different missed-approach paths, failure_mode: Forms a wrong picture of the traffic,
          local_effect: It converges with a departure, system_effect: Loss of separation after take-off, detection: Tower display,
          recovery: Turn the departure, hep: known-emergency, psfs: [no-refresher-training], precondition_rate: 1.0e-4,
          precondition_description: Missed approaches just behind a departure, severity: hazardous, mitigations: [label, training]}
        - {guide_word: More action, deviation: An RNP AR and an ILS arrival go around together, component: Tower controller, cause: Weather,
          local_effect: Both climb to the same altitude, system_effect: Loss of separation, detection: Tower display,
          recovery: Give one a heading and a level, analysis: Separate two go-arounds, precondition_rate: 2.0e-5,
          precondition_description: Wind shear with two aircraft on final, severity: major, mitigations: [stca]}
        - {guide_word: No information, deviation: The radio fails during a missed approach from the curved leg, component: Radio,
          cause: Equipment out of service or degraded, local_effect: The aircraft cannot be turned away from the ILS stream,
          comments: "Illustrative. Noted but not yet scored, so it is unassessed and left out of the total."}
        - {guide_word: Other action, deviation: The controller expects the ILS missed approach from an RNP AR aircraft, component: Tower controller,
          cause: The label does not show the approach type after a change of runway, local_effect: It converges with a departure,
          system_effect: Loss of separation after take-off, detection: Tower display, recovery: Turn the departure, probability: 0.01,
          precondition_rate: 1.0e-5, precondition_description: Missed approaches soon after a change of runway, severity: hazardous, mitigations: [stca]}

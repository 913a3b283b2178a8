project:
  name: "Example: lost separation as an event tree"
  description: >-
    What follows a loss of separation, after Sun 2011. Sweep the event tree by "All 4 analyses: Experience" or
    "Interface" for the paper's curves. The tree is rebuilt from the text; the severities and rows are illustrative.

row_defaults:
  comments: Illustrative.

procedures:
  - name: Recover from lost separation
    steps:
      Resolve the conflict:
        - {guide_word: Less action, deviation: Separation is lost and the controller restores it, system_effect: More workload,
          analysis: lost-separation.resolved, severity: minor}
        - {guide_word: More time, deviation: Only TCAS resolves the conflict, system_effect: Incident,
          analysis: lost-separation.incident, severity: major}
        - {guide_word: More time, deviation: Only the lookout resolves the conflict, system_effect: Near miss,
          analysis: lost-separation.near-miss, severity: hazardous}
        - {guide_word: No action, deviation: Nothing resolves the conflict, system_effect: Collision,
          analysis: lost-separation.collision, severity: catastrophic}

analyses:
  controller-misses:
    {description: "Event 1 of Sun 2011.",
     method: hcr, behaviour: rule, available_time: 21.6, median_time: 3.5}
  pilot-misses-instruction:
    {description: "Event 2 of Sun 2011.",
     method: hcr, behaviour: skill, available_time: 11.384, median_time: 3.9}
  pilot-misses-tcas:
    {description: "The response to TCAS in Sun 2011.",
     method: hcr, behaviour: skill, available_time: 21.6, median_time: 9.4, stress: 0.28}
  pilot-misses-aircraft:
    {description: "The visual lookout in Sun 2011.",
     method: hcr, behaviour: skill, available_time: 18, median_time: 6.35, stress: 0.28}
  lost-separation:
    description: "The barriers of Sun 2011, with illustrative severities. For the paper's curves, sweep the interface and the experience of all four analyses."
    method: event_tree
    frequency: 2.8e-6
    start: controller
    barriers:
      controller:
        {label: ATC steps in, fails: {from: controller-misses}, on_success: instruction, on_failure: tcas}
      instruction:
        {label: Pilot complies, fails: {from: pilot-misses-instruction}, on_success: resolved, on_failure: tcas}
      tcas:
        {label: TCAS alerts, fails: 0.02, on_success: tcas-response, on_failure: lookout}
      tcas-response:
        {label: Pilot follows TCAS, fails: {from: pilot-misses-tcas}, on_success: incident, on_failure: lookout}
      lookout:
        {label: Pilot sees and avoids, fails: {from: pilot-misses-aircraft}, on_success: near-miss, on_failure: collision}
    outcomes:
      resolved: {label: Separation is restored, severity: minor}
      incident: {label: TCAS resolves it, severity: major}
      near-miss: {label: Avoided by sight, severity: hazardous}
      collision: {label: The aircraft collide, severity: catastrophic}

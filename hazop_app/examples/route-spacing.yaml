project:
  name: "Example: route spacing by Reich's model"
  description: >-
    The collision-risk model of Sui 2009, without and with radar. All inputs and rows are illustrative.

row_defaults:
  comments: Illustrative.

procedures:
  - name: Fly parallel routes
    steps:
      Keep to the route:
        - {guide_word: Wrong action, deviation: An aircraft strays onto the next oceanic route, cause: Navigation error,
          system_effect: Collision, analysis: oceanic, severity: catastrophic}
        - {guide_word: Less action, deviation: The spacing falls below the radar minimum, cause: Navigation error,
          system_effect: The controller must step in, analysis: radar-interventions, severity: minimal}

analyses:
  oceanic:
    description: "Illustrative: two oceanic routes with RNP 4."
    method: reich
    spacing: 23
    navigation: {model: double_exponential, rnp: 4}
    vertical_overlap: 0.538
    aircraft: {length: 0.03, wingspan: 0.03, height: 50 ft}
    longitudinal_window: 80
    occupancy: {same: 0.15, opposite: 0.05}
    relative_speed: {same: 20, opposite: 940, lateral: 75, vertical: 1.5}
    target: 5.0e-9
  radar-interventions:
    description: "Illustrative: how often a radar controller must step in."
    method: reich
    spacing: 30 km
    navigation: {model: gaussian, rnp: 4}
    vertical_overlap: 0.538
    aircraft: {length: 0.03, wingspan: 0.03, height: 50 ft}
    longitudinal_window: 80
    occupancy: {same: 0.15, opposite: 0}
    relative_speed: {same: 20, opposite: 940, lateral: 75, vertical: 1.5}
    radar: {separation: 10 km, flight_levels: 6}

project:
  name: "Example: training flights, from experts' votes"
  description: >-
    Lateral collision risk in the two training patterns of Xu, Yao and Li. Two analyses reproduce the paper, and warn
    of its anchors; the third starts from its votes. The rows are illustrative.

row_defaults:
  comments: Illustrative.

procedures:
  - name: Fly a training pattern
    steps:
      Keep the lateral distance:
        - {guide_word: Less action, deviation: Two aircraft on the circle drift together, cause: A trainee under strain,
          system_effect: Collision, analysis: circle-from-votes, severity: catastrophic}
        - {guide_word: Less action, deviation: Two aircraft on the figure of eight drift together, cause: A changed instruction,
          system_effect: Collision, analysis: figure-of-eight, severity: catastrophic}

analyses:
  circle:
    description: "The circle, with the scores and anchors that the paper prints."
    method: expert_psf
    factors:
      - {name: Heart rate, score: 0.167, occurrences: 986}
      - {name: Respiration, score: 0.333, occurrences: 986}
      - {name: Changed instruction, score: 0.083, occurrences: 1890}
    anchors: [{score: 0.05, probability: 5.0e-15}, {score: 0.95, probability: 5.0e-13}]
    aircraft_pairs: 16
    target: 5.0e-9
  figure-of-eight:
    description: "The figure of eight, with the scores and anchors that the paper prints."
    method: expert_psf
    factors:
      - {name: Heart rate, score: 0.167, occurrences: 656}
      - {name: Respiration, score: 0.333, occurrences: 821}
      - {name: Changed instruction, score: 0.083, occurrences: 1068}
    anchors: [{score: 0.05, probability: 5.0e-15}, {score: 0.95, probability: 5.0e-13}]
    aircraft_pairs: 16
    target: 5.0e-9
  circle-from-votes:
    description: "The circle, from the paper's votes, with anchors that fall."
    method: expert_psf
    factors:
      - {name: Heart rate, votes: {severe: 42, some: 18, none: 0}, occurrences: 986}
      - {name: Respiration, votes: {severe: 33, some: 19, none: 8}, occurrences: 986}
      - {name: Changed instruction, votes: {severe: 53, some: 7, none: 0}, occurrences: 1890}
    anchors: [{score: 0.05, probability: 5.0e-13}, {score: 0.95, probability: 5.0e-15}]
    aircraft_pairs: 16
    target: 5.0e-9

- name: Air traffic
  source: Common practice; there is no official list
  checked_against: unconfirmed
  words: [No action, More action, Less action, Wrong action, Part of action, Extra action, Other action, More time,
    Less time, Out of sequence, More information, Less information, No information, Wrong information]
- name: IEC 61882
  source: IEC 61882
  checked_against: two secondary sources
  words: [No or not, More, Less, As well as, Part of, Reverse, Other than, Early, Late, Before, After]
- name: Human HAZOP
  source: UK HSE
  checked_against: one secondary source
  words: [Operation too long/short, Operation mistimed, Wrong direction, Too little/too much, Too fast/too slow,
    Misalign, "Right operation, wrong object", "Wrong operation, right object", Operation omitted,
    Operation incomplete, Operation too early/late, Check omitted, Check incomplete, "Right check, wrong object",
    "Wrong check, right object", Check too early/late, Information not obtained, Wrong information obtained,
    Retrieval incomplete, Information misinterpreted, Not communicated, Wrong information communicated,
    Communication incomplete, Communication unclear, Selection omitted, Wrong selection, Deliberate action]

- key: error_producing_conditions
  name: Error-producing conditions
  source: After Kirwan and Gibson 2007, as listed in Matsuoka and Amai 2019, table 3
  causes:
    - A learnt technique must give way to its opposite
    - Rare or new situation
    - Time pressure
    - Complex traffic
    - Poor handover of a position or shift
    - Poor coordination within the team or between centres
    - Noise or bad light at the position, or smoke in the cockpit
    - Weather
    - Training on live traffic
    - Too much information at once
    - System feedback that is poor or can be misread
    - Procedures that say too little or say it badly
    - Fatigue or low vigilance
    - Reacting to traffic instead of planning ahead
    - Taking a chance
    - Stress or illness
    - Low morale or an unsupportive organisation
    - Poor radio or telephone quality
    - Too much or too little trust in automation
    - Equipment out of service or degraded
    - Nobody checks independently
    - A tool or instrument that cannot be relied on
- key: action_errors
  name: Action errors
  source: After Matsuoka and Amai 2019, table 4
  causes:
    - Sees a conflict where there is none
    - Misreads a label, strip or display
    - Misses that an aircraft has left its clearance
    - Hands over two aircraft that are not separated
    - Forms a wrong picture of the traffic
    - Has the right picture but decides wrongly
    - Decides rightly but says something else
    - Asks for more speed change than is needed
    - Turns the right aircraft the wrong way
    - Turns the wrong aircraft the wrong way
    - Gives the intended descent to another aircraft
    - Dismisses an alert without looking into it
    - Misjudges the traffic after an alert
    - Is drawn away from the task by an alert
    - Does not notice that a system has failed
- key: error_types
  name: Error types
  source: After Matsuoka and Amai 2019, table 4
  causes:
    - Underrating a conflict
    - Monitoring at the cost of other tasks
    - Taking system data on trust
    - Following an inaccurate automated cue
    - Rushing because spacing is tight
    - Fixating on an alert
    - Misplacing an aircraft from the pilot's report
- key: background_factors
  name: Background factors
  source: After Matsuoka and Amai 2019, table 4
  causes:
    - A recently changed procedure
    - More information than can be taken in
    - Automation that complicates the task
    - Sources of information that disagree
    - Charts and notices that disagree
    - Alerts that break the order of work
    - A busier frequency
    - Monitoring skills faded through automation
    - Complacency
    - High workload
    - Aircraft or vehicles that are hard to follow

checks:
  tmsis.mcr-53-001-1:
    id: MCR-53-001-1
    priority: high
    group: The plan as a whole
    title: Members in the plan
    definition: The number of members on the month's last day.
    rows: claims
    numerator: members
    denominator: none
    decimals: 0
    range: {at_least: 1}
  tmsis.mcr-53-003-3:
    id: MCR-53-003-3
    priority: high
    group: The plan as a whole
    title: Encounters received
    definition: The number of paid original claims received in the month.
    rows: claims
    where: not is_denied and frequency_code = '1'
    denominator: none
    unit: claims
    decimals: 0
    range: {at_least: 1}
  tmsis.mcr-54-002-2:
    id: MCR-54-002-2
    priority: high
    group: The plan as a whole
    title: Plan with 100 or more members and no encounters
    definition: >-
      It is 1 if the plan has at least 100 members on the month's last day and the state received no
      paid original claim from it in the month, and otherwise 0. CMS counts such plans.
    rows: claims
    where: not is_denied and frequency_code = '1'
    numerator: members >= 100 and rows = 0
    denominator: none
    unit: plans
    decimals: 0
    range: {at_most: 0}
  tmsis.mcr-54-005-5:
    id: MCR-54-005-5
    priority: high
    group: The plan as a whole
    title: Plan with 100 or more encounters and no members
    definition: >-
      It is 1 if the state received at least 100 paid original claims from the plan in the month and
      the plan has no members on its last day, and otherwise 0. CMS counts such plans.
    rows: claims
    where: not is_denied and frequency_code = '1'
    numerator: rows >= 100 and members = 0
    denominator: none
    unit: plans
    decimals: 0
    range: {at_most: 0}
  tmsis.el-10-003-2:
    id: EL-10-003-2
    priority: medium
    group: The plan as a whole
    title: Change in the number of members
    definition: >-
      The number of members on the month's last day, as a change from the mean of the six months
      before.
    rows: claims
    numerator: members
    denominator: none
    change_from_mean_of: 6
    range: {at_least: -10, at_most: 10}
  tmsis.mcr-54-006-6:
    id: MCR-54-006-6
    priority: medium
    group: The plan as a whole
    title: Inpatient encounters per member
    definition: >-
      The paid original inpatient claims received in the month, for each member on its last day. It
      applies to a plan with at least 100 members and some such claims. CMS counts the plans outside
      this range.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1'
    denominator: members
    scale: 1
    unit: claims
    applies_when: members >= 100 and rows > 0
    decimals: 3
    range: {at_least: 0.01, at_most: 2}
  tmsis.mcr-54-007-7:
    id: MCR-54-007-7
    priority: medium
    group: The plan as a whole
    title: Other-services encounters per member
    definition: >-
      The paid original other-services claims received in the month, for each member on its last
      day. It applies to a plan with at least 100 members and some such claims. CMS counts the plans
      outside this range.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code = '1'
    denominator: members
    scale: 1
    unit: claims
    applies_when: members >= 100 and rows > 0
    decimals: 3
    range: {at_least: 0.1, at_most: 20}
  tmsis.mcr-54-008-8:
    id: MCR-54-008-8
    priority: medium
    group: The plan as a whole
    title: Pharmacy encounters per member
    definition: >-
      The paid original pharmacy claims received in the month, for each member on its last day. It
      applies to a plan with at least 100 members and some such claims. CMS counts the plans outside
      this range.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code = '1'
    denominator: members
    scale: 1
    unit: claims
    applies_when: members >= 100 and rows > 0
    decimals: 3
    range: {at_least: 0.02, at_most: 5}

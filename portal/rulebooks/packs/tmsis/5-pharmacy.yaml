checks:
  tmsis.mis-85-016-16:
    id: MIS-85-016-16
    priority: critical
    group: Pharmacy
    title: Pharmacy claims with no member id
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that have no
      member id. Planwatch's own edits stop such a claim, and it counts here all the same.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: member_id is null
    denominator_unit: paid pharmacy claims
    range: {at_most: 2}
  tmsis.rule-7718:
    id: RULE-7718
    priority: critical
    group: Pharmacy
    title: Pharmacy claims with no fill date
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that have no
      fill date. Planwatch's own edits stop such a claim, and it counts here all the same.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: claim_start_date is null
    denominator_unit: paid pharmacy claims
    range: {at_most: 2}
  tmsis.rule-7186:
    id: RULE-7186
    priority: critical
    group: Pharmacy
    title: Pharmacy claims that are duplicates
    definition: >-
      Of the paid pharmacy claims received in the month, voids included, the share that are exact
      duplicates. Planwatch's own edits stop such a claim, and it counts here all the same.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied
    numerator: is_duplicate
    denominator_unit: paid pharmacy claims
    range: {at_most: 0.1}
  tmsis.rule-7190:
    id: RULE-7190
    priority: critical
    group: Pharmacy
    title: Pharmacy lines that are duplicates
    definition: >-
      Of the lines of paid pharmacy claims received in the month, voids included, the share that
      belong to an exact duplicate. Planwatch's own edits stop such a claim, and it counts here all
      the same.
    rows: claim_lines
    where: claim_category = 'pharmacy' and not is_denied
    numerator: is_duplicate
    denominator_unit: lines of paid pharmacy claims
    range: {at_most: 0.1}
  tmsis.exp-41-001-1:
    id: EXP-41-001-1
    priority: high
    group: Pharmacy
    title: Pharmacy claims paid nothing
    definition: >-
      Of the paid original pharmacy claims received in the month, apart from crossovers, the share
      that have a payment of $0 or none. Only claims that are not capitated are measured.
    rows: claims
    where: >-
      claim_category = 'pharmacy' and not is_denied and frequency_code = '1' and not crossover and
      not is_capitated
    numerator: coalesce(paid_amount, 0) = 0
    denominator_unit: paid original pharmacy claims that are not capitated
    range: {at_most: 10}
  tmsis.mcr-59-004-16:
    id: MCR-59-004-16
    priority: high
    group: Pharmacy
    title: Pharmacy claims whose lines do not add up to the payment
    definition: >-
      Of the paid original pharmacy claims received in the month, the share that have a payment
      other than the sum of their lines' payments. Only claims with payments on their lines are
      measured.
    rows: claims
    where: >-
      claim_category = 'pharmacy' and not is_denied and frequency_code = '1' and line_paid_total is
      not null
    numerator: line_paid_total <> paid_amount
    denominator_unit: paid original pharmacy claims with payments on their lines
    range: {at_most: 1}
  tmsis.rule-7753:
    id: RULE-7753
    priority: high
    group: Pharmacy
    title: Pharmacy claims with no paid date
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that have no
      paid date.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: paid_date is null
    denominator_unit: paid pharmacy claims
    range: {at_most: 0.1}
  tmsis.mis-85-026-26:
    id: MIS-85-026-26
    priority: high
    group: Pharmacy
    title: Pharmacy claims with no charge
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that have no
      charge.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: charge_amount is null
    denominator_unit: paid pharmacy claims
    range: {at_most: 2}
  tmsis.rule-7645:
    id: RULE-7645
    priority: high
    group: Pharmacy
    title: Pharmacy claims for a member who was not enrolled
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that are for
      someone who was in none of the state's plans on the fill date. Only claims with a member id
      and that date are measured. Planwatch does not know of fee-for-service enrollment.
    rows: claims
    where: >-
      claim_category = 'pharmacy' and not is_denied and frequency_code <> '8' and member_id is not
      null and claim_start_date is not null
    numerator: not member_enrolled_anywhere(claim_start_date)
    denominator_unit: paid pharmacy claims with a member id and that date
    range: {at_most: 2}
  tmsis.rule-7197:
    id: RULE-7197
    priority: high
    group: Pharmacy
    title: Pharmacy claims for a member who was not in the plan
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that are for
      someone who was not in this plan on the fill date. Only claims with a member id and that date
      are measured.
    rows: claims
    where: >-
      claim_category = 'pharmacy' and not is_denied and frequency_code <> '8' and member_id is not
      null and claim_start_date is not null
    numerator: not member_enrolled(claim_start_date)
    denominator_unit: paid pharmacy claims with a member id and that date
    range: {at_most: 2}
  tmsis.rule-7759:
    id: RULE-7759
    priority: high
    group: Pharmacy
    title: Pharmacy claims with no billing provider
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that name no
      billing provider, by NPI or by Medicaid id.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: billing_npi is null
    denominator_unit: paid pharmacy claims
    range: {at_most: 2}
  tmsis.rule-7763:
    id: RULE-7763
    priority: high
    group: Pharmacy
    title: Pharmacy claims with no billing NPI
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that name no
      billing provider, or name one only by a Medicaid id.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: billing_npi is null or billing_provider_by_medicaid_id
    denominator_unit: paid pharmacy claims
    range: {at_most: 2}
  tmsis.rule-7908:
    id: RULE-7908
    priority: high
    group: Pharmacy
    title: Pharmacy claims with a malformed billing NPI
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that have a
      billing NPI that is not ten digits with the right check digit. A Medicaid id that is in the
      state's provider file is not counted.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: not is_valid(billing_npi) and not billing_provider_by_medicaid_id
    denominator_unit: paid pharmacy claims
    range: {at_most: 1}
  tmsis.rule-7924:
    id: RULE-7924
    priority: high
    group: Pharmacy
    title: Pharmacy claims from a billing provider who was not enrolled
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that name a
      billing provider whom the state's provider file does not have as enrolled on the fill date.
      Only claims with a billing provider and that date are measured.
    rows: claims
    where: >-
      claim_category = 'pharmacy' and not is_denied and frequency_code <> '8' and billing_npi is not
      null and claim_start_date is not null
    numerator: not provider_enrolled(billing_npi, claim_start_date)
    denominator_unit: paid pharmacy claims with a billing provider and that date
    applies_when: has_provider_file
    range: {at_most: 5}
  tmsis.rule-7928:
    id: RULE-7928
    priority: high
    group: Pharmacy
    title: Pharmacy claims from a pharmacy that was not enrolled
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that name a
      pharmacy that the state's provider file does not have as enrolled on the fill date. Only
      claims with a pharmacy and that date are measured. The pharmacy is the claim's billing
      provider.
    rows: claims
    where: >-
      claim_category = 'pharmacy' and not is_denied and frequency_code <> '8' and billing_npi is not
      null and claim_start_date is not null
    numerator: not provider_enrolled(billing_npi, claim_start_date)
    denominator_unit: paid pharmacy claims with a pharmacy and that date
    applies_when: has_provider_file
    range: {at_most: 5}
  tmsis.mis-85-011-11:
    id: MIS-85-011-11
    priority: high
    group: Pharmacy
    title: Pharmacy claims with no pharmacy NPI
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that name no
      pharmacy, or name one only by a Medicaid id.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: billing_npi is null or billing_provider_by_medicaid_id
    denominator_unit: paid pharmacy claims
    range: {at_most: 30}
  tmsis.mis-85-021-21:
    id: MIS-85-021-21
    priority: high
    group: Pharmacy
    title: Pharmacy claims with no prescriber NPI
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that name no
      prescriber, or name one by an id that does not have an NPI's ten characters.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: prescribing_provider_npi is null or length(prescribing_provider_npi) <> 10
    denominator_unit: paid pharmacy claims
    range: {at_most: 2}
  tmsis.mcr-17-006-3:
    id: MCR-17-006-3
    priority: high
    group: Pharmacy
    title: Pharmacy claims with an 11-digit NDC
    definition: >-
      Of the paid original pharmacy claims received in the month, apart from crossovers, the share
      that have a drug code of 11 digits. Planwatch pads a hyphenated code to 11 digits, and keeps
      none that it cannot read.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code = '1' and not crossover
    numerator: ndc_code is not null
    denominator_unit: paid original pharmacy claims
    range: {at_least: 94}
  tmsis.rule-7750:
    id: RULE-7750
    priority: high
    group: Pharmacy
    title: Pharmacy lines with no days' supply
    definition: >-
      Of the lines of paid original pharmacy claims received in the month, apart from crossovers,
      the share that have no days' supply, or zero.
    rows: claim_lines
    where: claim_category = 'pharmacy' and not is_denied and frequency_code = '1' and not crossover
    numerator: coalesce(days_supply, 0) = 0
    denominator_unit: lines of paid original pharmacy claims
    range: {at_most: 1}
  tmsis.rule-7751:
    id: RULE-7751
    priority: high
    group: Pharmacy
    title: Pharmacy lines with no quantity
    definition: >-
      Of the lines of paid original pharmacy claims received in the month, apart from crossovers,
      the share that have no quantity, or zero.
    rows: claim_lines
    where: claim_category = 'pharmacy' and not is_denied and frequency_code = '1' and not crossover
    numerator: coalesce(quantity, 0) = 0
    denominator_unit: lines of paid original pharmacy claims
    range: {at_most: 1}
  tmsis.mis-86-002-2:
    id: MIS-86-002-2
    priority: medium
    group: Pharmacy
    title: Pharmacy lines with no charge
    definition: >-
      Of the lines of paid pharmacy claims received in the month, apart from voids, the share that
      have no charge.
    rows: claim_lines
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: charge_amount is null
    denominator_unit: lines of paid pharmacy claims
    range: {at_most: 2}
  tmsis.mis-85-025-25:
    id: MIS-85-025-25
    priority: medium
    group: Pharmacy
    title: Pharmacy claims with no allowed amount
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that have no
      allowed amount. Only claims sent in a table are measured. An NCPDP claim has no field for it.
    rows: claims
    where: >-
      claim_category = 'pharmacy' and not is_denied and frequency_code <> '8' and format <> 'NCPDP'
    numerator: allowed_amount is null
    denominator_unit: paid pharmacy claims sent in a table
    range: {at_most: 2}
  tmsis.mcr-64-004_1-8:
    id: MCR-64-004_1-8
    priority: medium
    group: Pharmacy
    title: Crossover pharmacy claims with no Medicare amounts
    definition: >-
      Of the paid pharmacy crossover claims received in the month, apart from voids, the share that
      show no payment by another insurer and no coinsurance or deductible. Planwatch does not keep
      Medicare's amounts apart from other insurers'.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8' and crossover
    numerator: coalesce(third_party_amount, 0) = 0 and coalesce(member_amount, 0) = 0
    denominator_unit: paid pharmacy crossover claims
    range: {at_most: 10}
  tmsis.tpl-3-004-7:
    id: TPL-3-004-7
    priority: medium
    group: Pharmacy
    title: Pharmacy claims with other insurance
    definition: >-
      Of the paid original pharmacy claims received in the month, apart from crossovers, the share
      that show a payment by another insurer. CMS asks whether the member has other insurance, and a
      payment is the only sign of that in an encounter.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code = '1' and not crossover
    numerator: claim_third_party_amount > 0
    denominator_unit: paid original pharmacy claims
    range: {at_least: 0.01, at_most: 10}
  tmsis.mis-85-010-10:
    id: MIS-85-010-10
    priority: medium
    group: Pharmacy
    title: Pharmacy claims with no pharmacy
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that name no
      pharmacy, by NPI or by Medicaid id.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: billing_npi is null
    denominator_unit: paid pharmacy claims
    range: {at_most: 2}
  tmsis.mis-85-022-22:
    id: MIS-85-022-22
    priority: medium
    group: Pharmacy
    title: Pharmacy claims with no prescriber
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that name no
      prescriber.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: prescribing_provider_npi is null
    denominator_unit: paid pharmacy claims
    range: {at_most: 10}
  tmsis.mis-85-006-6:
    id: MIS-85-006-6
    priority: medium
    group: Pharmacy
    title: Pharmacy claims with no service lines
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that have no
      service lines.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: line_count = 0
    denominator_unit: paid pharmacy claims
    range: {at_most: 2}
  tmsis.mcr-17-002-7:
    id: MCR-17-002-7
    priority: medium
    group: Pharmacy
    title: Pharmacy claims filled in the past year
    definition: >-
      Of the paid original pharmacy claims received in the month, apart from crossovers, the share
      that have a fill date no more than 365 days before the month's last day.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code = '1' and not crossover
    numerator: days_between(claim_start_date, month_end(received_on)) <= 365
    denominator_unit: paid original pharmacy claims
    range: {at_least: 85}
  tmsis.mis-86-014-14:
    id: MIS-86-014-14
    priority: medium
    group: Pharmacy
    title: Pharmacy lines with no NDC
    definition: >-
      Of the lines of paid pharmacy claims received in the month, apart from voids, the share that
      have no drug code that can be read. Planwatch's own edits stop such a claim, and it counts
      here all the same.
    rows: claim_lines
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: ndc_code is null
    denominator_unit: lines of paid pharmacy claims
    range: {at_most: 2}
  tmsis.mis-86-015-15:
    id: MIS-86-015-15
    priority: medium
    group: Pharmacy
    title: Pharmacy lines with no fill number
    definition: >-
      Of the lines of paid pharmacy claims received in the month, apart from voids, the share that
      have no fill number. In NCPDP a blank one is read as the first fill.
    rows: claim_lines
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: refills is null
    denominator_unit: lines of paid pharmacy claims
    range: {at_most: 80}
  tmsis.mis-85-009-9:
    id: MIS-85-009-9
    priority: medium
    group: Pharmacy
    title: Pharmacy claims with no date prescribed
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that have no
      date prescribed.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code <> '8'
    numerator: prescribed_date is null
    denominator_unit: paid pharmacy claims
    range: {at_most: 10}
  tmsis.mis-85-007-7:
    id: MIS-85-007-7
    priority: medium
    group: Pharmacy
    title: Pharmacy claims with no compound code
    definition: >-
      Of the paid pharmacy claims received in the month, apart from voids, the share that do not say
      whether the drug is a compound. Only claims sent as NCPDP are measured.
    rows: claims
    where: >-
      claim_category = 'pharmacy' and not is_denied and frequency_code <> '8' and format = 'NCPDP'
    numerator: coalesce(compound_code, '0') = '0'
    denominator_unit: paid pharmacy claims sent as NCPDP
    range: {at_least: 0.1, at_most: 99.9}
  tmsis.mcr-17-003-6:
    id: MCR-17-003-6
    priority: medium
    group: Pharmacy
    title: Pharmacy claims filled on the day prescribed
    definition: >-
      Of the paid original pharmacy claims received in the month, apart from crossovers, the share
      that were filled on the day they were prescribed. Only claims with a date prescribed are
      measured.
    rows: claims
    where: >-
      claim_category = 'pharmacy' and not is_denied and frequency_code = '1' and not crossover and
      prescribed_date is not null
    numerator: prescribed_date = claim_start_date
    denominator_unit: paid original pharmacy claims with a date prescribed
    range: {at_least: 25, at_most: 95}
  tmsis.mcr-17-004-5:
    id: MCR-17-004-5
    priority: medium
    group: Pharmacy
    title: Pharmacy claims for more than 30 days
    definition: >-
      Of the paid original pharmacy claims received in the month, apart from crossovers, the share
      that have a days' supply above 30.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code = '1' and not crossover
    numerator: days_supply > 30
    denominator_unit: paid original pharmacy claims
    range: {at_most: 15}
  tmsis.mcr-17-007-4:
    id: MCR-17-007-4
    priority: medium
    group: Pharmacy
    title: Pharmacy claims for a quantity of one
    definition: >-
      Of the paid original pharmacy claims received in the month, apart from crossovers, the share
      that have a line with a quantity of exactly 1.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code = '1' and not crossover
    numerator: any_line(quantity = 1)
    denominator_unit: paid original pharmacy claims
    range: {at_most: 30}
  tmsis.mcr-s-015-10:
    id: MCR-S-015-10
    priority: medium
    group: Pharmacy
    title: Pharmacy claims that are originals
    definition: >-
      Of the paid pharmacy claims received in the month, voids included, the share that are neither
      a replacement nor a void.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied
    numerator: frequency_code = '1'
    denominator_unit: paid pharmacy claims
    range: {at_least: 26, at_most: 99.99}
  tmsis.mcr-17-001-8:
    id: MCR-17-001-8
    priority: medium
    group: Pharmacy
    title: Change in the number of pharmacy claims
    definition: >-
      The number of paid original pharmacy claims received in the month, apart from crossovers, as a
      change from the mean of the six months before.
    rows: claims
    where: claim_category = 'pharmacy' and not is_denied and frequency_code = '1' and not crossover
    denominator: none
    change_from_mean_of: 6
    unit: claims
    range: {at_least: -50, at_most: 50}

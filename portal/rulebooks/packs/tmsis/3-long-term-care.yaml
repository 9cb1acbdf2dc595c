checks:
  tmsis.mis-81-030-30:
    id: MIS-81-030-30
    priority: critical
    group: Long-term care
    title: Long-term care claims with no member id
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      no member id. Planwatch's own edits stop such a claim, and it counts here all the same.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: member_id is null
    denominator_unit: paid long-term care claims
    range: {at_most: 2}
  tmsis.rule-7712:
    id: RULE-7712
    priority: critical
    group: Long-term care
    title: Long-term care claims with no first date of service
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      no first date of service. Planwatch fills in a blank date from the claim's other dates, so
      this counts only those with no readable date to take.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: claim_start_date is null
    denominator_unit: paid long-term care claims
    range: {at_most: 2}
  tmsis.rule-7713:
    id: RULE-7713
    priority: critical
    group: Long-term care
    title: Long-term care claims with no last date of service
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      no last date of service. Planwatch fills in a blank date from the claim's other dates, so this
      counts only those with no readable date to take.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: claim_end_date is null
    denominator_unit: paid long-term care claims
    range: {at_most: 2}
  tmsis.rule-7710:
    id: RULE-7710
    priority: high
    group: Long-term care
    title: Long-term care lines with no first date of service
    definition: >-
      Of the lines of paid long-term care claims received in the month, apart from voids, the share
      that have no first date of service. Planwatch fills in a blank date from the claim's other
      dates, so this counts only those with no readable date to take.
    rows: claim_lines
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: claim_line_start_date is null
    denominator_unit: lines of paid long-term care claims
    range: {at_most: 2}
  tmsis.rule-7711:
    id: RULE-7711
    priority: high
    group: Long-term care
    title: Long-term care lines with no last date of service
    definition: >-
      Of the lines of paid long-term care claims received in the month, apart from voids, the share
      that have no last date of service. Planwatch fills in a blank date from the claim's other
      dates, so this counts only those with no readable date to take.
    rows: claim_lines
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: claim_line_end_date is null
    denominator_unit: lines of paid long-term care claims
    range: {at_most: 2}
  tmsis.exp-33-001-1:
    id: EXP-33-001-1
    priority: high
    group: Long-term care
    title: Long-term care claims paid nothing
    definition: >-
      Of the paid original long-term care claims received in the month, apart from crossovers, the
      share that have a payment of $0 or none. Only claims that are not capitated are measured.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and not crossover
      and not is_capitated
    numerator: coalesce(paid_amount, 0) = 0
    denominator_unit: paid original long-term care claims that are not capitated
    range: {at_most: 10}
  tmsis.exp-34-001-1:
    id: EXP-34-001-1
    priority: high
    group: Long-term care
    title: Crossover long-term care claims paid nothing
    definition: >-
      Of the paid original long-term care crossover claims received in the month, the share that
      have a payment of $0 or none. Only claims that are not capitated are measured.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and crossover and
      not is_capitated
    numerator: coalesce(paid_amount, 0) = 0
    denominator_unit: paid original long-term care crossover claims that are not capitated
    range: {at_most: 40}
  tmsis.mcr-59-002-14:
    id: MCR-59-002-14
    priority: high
    group: Long-term care
    title: Long-term care claims whose lines do not add up to the payment
    definition: >-
      Of the paid original long-term care claims received in the month, the share that have a
      payment other than the sum of their lines' payments. Only claims with payments on their lines
      are measured.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and
      line_paid_total is not null
    numerator: line_paid_total <> paid_amount
    denominator_unit: paid original long-term care claims with payments on their lines
    range: {at_most: 1}
  tmsis.mcr-59-006-6:
    id: MCR-59-006-6
    priority: high
    group: Long-term care
    title: Long-term care claims paid above the allowed amount
    definition: >-
      Of the paid original long-term care claims received in the month, the share that were paid
      more than was allowed. Only claims with a payment and an allowed amount other than $0 are
      measured.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and
      allowed_amount <> 0 and paid_amount is not null
    numerator: paid_amount > allowed_amount
    denominator_unit: such long-term care claims
    range: {at_most: 5}
  tmsis.rule-7755:
    id: RULE-7755
    priority: high
    group: Long-term care
    title: Long-term care claims with no paid date
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      no paid date.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: paid_date is null
    denominator_unit: paid long-term care claims
    range: {at_most: 0.1}
  tmsis.mis-81-041-41:
    id: MIS-81-041-41
    priority: high
    group: Long-term care
    title: Long-term care claims with no charge
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      no charge.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: charge_amount is null
    denominator_unit: paid long-term care claims
    range: {at_most: 2}
  tmsis.rule-7643:
    id: RULE-7643
    priority: high
    group: Long-term care
    title: Long-term care claims for a member who was not enrolled
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that are
      for someone who was in none of the state's plans on the first date of service. Only claims
      with a member id and that date are measured. Planwatch does not know of fee-for-service
      enrollment.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code <> '8' and member_id is
      not null and claim_start_date is not null
    numerator: not member_enrolled_anywhere(claim_start_date)
    denominator_unit: paid long-term care claims with a member id and that date
    range: {at_most: 2}
  tmsis.rule-7195:
    id: RULE-7195
    priority: high
    group: Long-term care
    title: Long-term care claims for a member who was not in the plan
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that are
      for someone who was not in this plan on the first date of service. Only claims with a member
      id and that date are measured.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code <> '8' and member_id is
      not null and claim_start_date is not null
    numerator: not member_enrolled(claim_start_date)
    denominator_unit: paid long-term care claims with a member id and that date
    range: {at_most: 2}
  tmsis.rule-7757:
    id: RULE-7757
    priority: high
    group: Long-term care
    title: Long-term care claims with no billing provider
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that name
      no billing provider, by NPI or by Medicaid id.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: billing_npi is null
    denominator_unit: paid long-term care claims
    range: {at_most: 2}
  tmsis.rule-7762:
    id: RULE-7762
    priority: high
    group: Long-term care
    title: Long-term care claims with no billing NPI
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that name
      no billing provider, or name one only by a Medicaid id.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: billing_npi is null or billing_provider_by_medicaid_id
    denominator_unit: paid long-term care claims
    range: {at_most: 2}
  tmsis.rule-7906:
    id: RULE-7906
    priority: high
    group: Long-term care
    title: Long-term care claims with a malformed billing NPI
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      a billing NPI that is not ten digits with the right check digit. A Medicaid id that is in the
      state's provider file is not counted.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: not is_valid(billing_npi) and not billing_provider_by_medicaid_id
    denominator_unit: paid long-term care claims
    range: {at_most: 1}
  tmsis.rule-7922:
    id: RULE-7922
    priority: high
    group: Long-term care
    title: Long-term care claims from a billing provider who was not enrolled
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that name
      a billing provider whom the state's provider file does not have as enrolled on the first date
      of service. Only claims with a billing provider and that date are measured.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code <> '8' and billing_npi
      is not null and claim_start_date is not null
    numerator: not provider_enrolled(billing_npi, claim_start_date)
    denominator_unit: paid long-term care claims with a billing provider and that date
    applies_when: has_provider_file
    range: {at_most: 5}
  tmsis.rule-7926:
    id: RULE-7926
    priority: high
    group: Long-term care
    title: Long-term care lines from a servicing provider who was not enrolled
    definition: >-
      Of the lines of paid long-term care claims received in the month, apart from voids, the share
      that name a servicing provider whom the state's provider file does not have as enrolled on the
      line's last date of service. Only lines with a provider and that date are measured. The
      billing provider stands in where no rendering provider is named.
    rows: claim_lines
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code <> '8' and
      servicing_npi is not null and claim_line_end_date is not null
    numerator: not provider_enrolled(servicing_npi, claim_line_end_date)
    denominator_unit: lines of paid long-term care claims with a provider and that date
    applies_when: has_provider_file
    range: {at_most: 2}
  tmsis.mis-82-013-13:
    id: MIS-82-013-13
    priority: high
    group: Long-term care
    title: Long-term care lines with no servicing NPI
    definition: >-
      Of the lines of paid long-term care claims received in the month, apart from voids, the share
      that have no NPI for a rendering provider or, failing one, for the facility that billed.
    rows: claim_lines
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: servicing_npi is null or servicing_provider_by_medicaid_id
    denominator_unit: lines of paid long-term care claims
    range: {at_most: 30}
  tmsis.rule-7913:
    id: RULE-7913
    priority: high
    group: Long-term care
    title: Long-term care claims with an invalid billing taxonomy
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that give
      a billing taxonomy that is not ten characters ending in X, or is not on the state's list.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: billing_taxonomy_code not like '_________X' or not is_valid(billing_taxonomy_code)
    denominator_unit: paid long-term care claims
    range: {at_most: 2}
  tmsis.mcr-62-002-2:
    id: MCR-62-002-2
    priority: high
    group: Long-term care
    title: Long-term care claims whose billing taxonomy is not a long-term facility's
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      a billing taxonomy that starts with none of 31, 32, 281P, 282E, 283Q, 283X and 385H. Only
      claims with a billing taxonomy are measured.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code <> '8' and
      billing_taxonomy_code is not null
    numerator: >-
      left(billing_taxonomy_code, 2) not in ('31', '32') and left(billing_taxonomy_code, 4) not in
      ('281P', '282E', '283Q', '283X', '385H')
    denominator_unit: paid long-term care claims with a billing taxonomy
    range: {at_most: 2}
  tmsis.mcr-62-006-6:
    id: MCR-62-006-6
    priority: high
    group: Long-term care
    title: Long-term care claims whose type of bill is not a long-term facility's
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      a type of bill other than 2xx and 6xx. Only claims with a type of bill are measured. Planwatch
      sorts claims by their type of bill, so only 18x can count.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code <> '8' and
      bill_type_code is not null
    numerator: left(bill_type_code, 1) not in ('2', '6')
    denominator_unit: paid long-term care claims with a type of bill
    range: {at_most: 10}
  tmsis.mis-82-012-12:
    id: MIS-82-012-12
    priority: high
    group: Long-term care
    title: Long-term care lines with no revenue code
    definition: >-
      Of the lines of paid long-term care claims received in the month, apart from voids, the share
      that have no revenue code.
    rows: claim_lines
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: revenue_center_code is null
    denominator_unit: lines of paid long-term care claims
    range: {at_most: 2}
  tmsis.mcr-5-003-18:
    id: MCR-5-003-18
    priority: high
    group: Long-term care
    title: Long-term care claims with a diagnosis
    definition: >-
      Of the paid original long-term care claims received in the month, apart from crossovers, the
      share that have a principal diagnosis.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and not crossover
    numerator: diagnosis_code_1 is not null
    denominator_unit: paid original long-term care claims
    range: {at_least: 99}
  tmsis.mcr-5-004-19:
    id: MCR-5-004-19
    priority: high
    group: Long-term care
    title: Diagnoses per long-term care claim
    definition: >-
      Over the paid original long-term care claims received in the month, apart from crossovers, the
      average number of diagnoses.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and not crossover
    numerator: diagnosis_count
    scale: 1
    unit: diagnoses
    denominator_unit: paid original long-term care claims
    range: {at_least: 1, at_most: 37}
  tmsis.mcr-59-010-10:
    id: MCR-59-010-10
    priority: medium
    group: Long-term care
    title: Long-term care lines paid above the allowed amount
    definition: >-
      Of the lines of paid original long-term care claims received in the month, the share that were
      paid more than was allowed. Only lines with their own payment and an allowed amount other than
      $0 are measured.
    rows: claim_lines
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and paid_by_line
      and allowed_amount <> 0 and paid_amount is not null
    numerator: paid_amount > allowed_amount
    denominator_unit: such long-term care lines
    range: {at_most: 5}
  tmsis.mis-82-011-11:
    id: MIS-82-011-11
    priority: medium
    group: Long-term care
    title: Long-term care lines with no charge
    definition: >-
      Of the lines of paid long-term care claims received in the month, apart from voids, the share
      that have no charge.
    rows: claim_lines
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: charge_amount is null
    denominator_unit: lines of paid long-term care claims
    range: {at_most: 2}
  tmsis.mis-81-040-40:
    id: MIS-81-040-40
    priority: medium
    group: Long-term care
    title: Long-term care claims with no allowed amount
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      no allowed amount. An 837 gives it in HCP02, or else implies it as the payment plus the
      member's share.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: allowed_amount is null and (format = 'table' or paid_amount is null)
    denominator_unit: paid long-term care claims
    range: {at_most: 2}
  tmsis.mcr-64-002_1-6:
    id: MCR-64-002_1-6
    priority: medium
    group: Long-term care
    title: Crossover long-term care claims with no Medicare amounts
    definition: >-
      Of the paid long-term care crossover claims received in the month, apart from voids, the share
      that show no payment by another insurer and no coinsurance or deductible. Planwatch does not
      keep Medicare's amounts apart from other insurers'.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code <> '8' and crossover
    numerator: coalesce(third_party_amount, 0) = 0 and coalesce(member_amount, 0) = 0
    denominator_unit: paid long-term care crossover claims
    range: {at_most: 10}
  tmsis.all-7-001-1:
    id: ALL-7-001-1
    priority: medium
    group: Long-term care
    title: Long-term care claims that are crossovers
    definition: >-
      Of the paid original long-term care claims received in the month, the share that have Medicare
      among their payers.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code = '1'
    numerator: crossover
    denominator_unit: paid original long-term care claims
    range: {at_least: 0.1, at_most: 35}
  tmsis.tpl-3-003-3:
    id: TPL-3-003-3
    priority: medium
    group: Long-term care
    title: Long-term care claims with other insurance
    definition: >-
      Of the paid original long-term care claims received in the month, apart from crossovers, the
      share that show a payment by another insurer. CMS asks whether the member has other insurance,
      and a payment is the only sign of that in an encounter.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and not crossover
    numerator: claim_third_party_amount > 0
    denominator_unit: paid original long-term care claims
    range: {at_least: 0.01, at_most: 30}
  tmsis.mis-82-014-14:
    id: MIS-82-014-14
    priority: medium
    group: Long-term care
    title: Long-term care lines with no servicing provider
    definition: >-
      Of the lines of paid long-term care claims received in the month, apart from voids, the share
      that name neither a rendering nor a billing provider.
    rows: claim_lines
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: servicing_npi is null
    denominator_unit: lines of paid long-term care claims
    range: {at_most: 10}
  tmsis.mis-81-037-37:
    id: MIS-81-037-37
    priority: medium
    group: Long-term care
    title: Long-term care claims with no referring NPI
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that name
      no referring provider by an id with an NPI's ten characters.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: referring_npi is null or length(referring_npi) <> 10
    denominator_unit: paid long-term care claims
    range: {at_least: 90}
  tmsis.mis-81-038-38:
    id: MIS-81-038-38
    priority: medium
    group: Long-term care
    title: Long-term care claims with no referring provider
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that name
      no referring provider.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: referring_npi is null
    denominator_unit: paid long-term care claims
    range: {at_least: 90}
  tmsis.mis-81-010-10:
    id: MIS-81-010-10
    priority: medium
    group: Long-term care
    title: Long-term care claims with no billing provider type
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      no billing provider with a type in the state's provider file.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: billing_provider_type is null
    denominator_unit: paid long-term care claims
    applies_when: has_provider_file
    range: {at_most: 2}
  tmsis.mis-81-008-8:
    id: MIS-81-008-8
    priority: medium
    group: Long-term care
    title: Long-term care claims with no billing taxonomy
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that give
      no taxonomy for the billing provider.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: billing_taxonomy_code is null
    denominator_unit: paid long-term care claims
    range: {at_most: 2}
  tmsis.mis-81-035-35:
    id: MIS-81-035-35
    priority: medium
    group: Long-term care
    title: Long-term care claims with no patient status
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      no patient status.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: discharge_disposition_code is null
    denominator_unit: paid long-term care claims
    range: {at_most: 10}
  tmsis.mis-81-011-11:
    id: MIS-81-011-11
    priority: medium
    group: Long-term care
    title: Long-term care claims with no service lines
    definition: >-
      Of the paid long-term care claims received in the month, apart from voids, the share that have
      no service lines.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied and frequency_code <> '8'
    numerator: line_count = 0
    denominator_unit: paid long-term care claims
    range: {at_most: 2}
  tmsis.mcr-5-006-11:
    id: MCR-5-006-11
    priority: medium
    group: Long-term care
    title: Long-term care claims that end with a discharge home
    definition: >-
      Of the paid original long-term care claims received in the month, apart from crossovers, the
      share that have patient status 01, 06, 08, 50, 81 or 86.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and not crossover
    numerator: discharge_disposition_code in ('01', '06', '08', '50', '81', '86')
    denominator_unit: paid original long-term care claims
    range: {at_least: 0.01, at_most: 10}
  tmsis.mcr-5-007-9:
    id: MCR-5-007-9
    priority: medium
    group: Long-term care
    title: Long-term care claims that end with a death
    definition: >-
      Of the paid original long-term care claims received in the month, apart from crossovers, the
      share that have patient status 20, 40, 41 or 42.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and not crossover
    numerator: discharge_disposition_code in ('20', '40', '41', '42')
    denominator_unit: paid original long-term care claims
    range: {at_least: 0.01, at_most: 5}
  tmsis.mcr-5-005-16:
    id: MCR-5-005-16
    priority: medium
    group: Long-term care
    title: Long-term care claims for someone who is still a patient
    definition: >-
      Of the paid original long-term care claims received in the month, apart from crossovers, the
      share that have patient status 30.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and not crossover
    numerator: discharge_disposition_code = '30'
    denominator_unit: paid original long-term care claims
    range: {at_least: 40, at_most: 99.99}
  tmsis.mcr-5-011-20:
    id: MCR-5-011-20
    priority: medium
    group: Long-term care
    title: Days per long-term care claim
    definition: >-
      Over the paid original long-term care claims received in the month, apart from crossovers, the
      average number of days from the first date of service through the last. Only claims with both
      dates, in order, are measured. CMS uses the days that the state records.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and not crossover
      and claim_end_date >= claim_start_date
    numerator: days_between(claim_start_date, claim_end_date) + 1
    scale: 1
    unit: days
    denominator_unit: paid original long-term care claims with both dates, in order,
    range: {at_least: 2, at_most: 31}
  tmsis.mcr-5-012-12:
    id: MCR-5-012-12
    priority: medium
    group: Long-term care
    title: Long-term care claims with leave days
    definition: >-
      Of the paid original long-term care claims received in the month, apart from crossovers, the
      share that have a line with a revenue code from 0180 to 0189.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and not crossover
    numerator: count_lines(revenue_center_code between '0180' and '0189') > 0
    denominator_unit: paid original long-term care claims
    range: {at_least: 0.01, at_most: 10}
  tmsis.mcr-5-002-10:
    id: MCR-5-002-10
    priority: medium
    group: Long-term care
    title: Long-term care claims for care in the past year
    definition: >-
      Of the paid original long-term care claims received in the month, apart from crossovers, the
      share that have a last date of service no more than 365 days before the month's last day.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and not crossover
    numerator: days_between(claim_end_date, month_end(received_on)) <= 365
    denominator_unit: paid original long-term care claims
    range: {at_least: 80}
  tmsis.mcr-s-014-5:
    id: MCR-S-014-5
    priority: medium
    group: Long-term care
    title: Long-term care claims that are originals
    definition: >-
      Of the paid long-term care claims received in the month, voids included, the share that are
      neither a replacement nor a void.
    rows: claims
    where: claim_category = 'long_term_care' and not is_denied
    numerator: frequency_code = '1'
    denominator_unit: paid long-term care claims
    range: {at_least: 26, at_most: 99.99}
  tmsis.mcr-5-001-21:
    id: MCR-5-001-21
    priority: medium
    group: Long-term care
    title: Change in the number of long-term care claims
    definition: >-
      The number of paid original long-term care claims received in the month, apart from
      crossovers, as a change from the mean of the six months before.
    rows: claims
    where: >-
      claim_category = 'long_term_care' and not is_denied and frequency_code = '1' and not crossover
    denominator: none
    change_from_mean_of: 6
    unit: claims
    range: {at_least: -50, at_most: 50}

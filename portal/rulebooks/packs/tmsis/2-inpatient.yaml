checks:
  tmsis.mis-79-037-37:
    id: MIS-79-037-37
    priority: critical
    group: Inpatient
    title: Inpatient claims with no member id
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have no
      member id. Planwatch's own edits stop such a claim, and it counts here all the same.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: member_id is null
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.rule-7716:
    id: RULE-7716
    priority: critical
    group: Inpatient
    title: Inpatient lines with no first date of service
    definition: >-
      Of the lines of paid inpatient claims received in the month, apart from voids, the share that
      have no first date of service. Planwatch fills in a blank date from the claim's other dates,
      so this counts only those with no readable date to take.
    rows: claim_lines
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: claim_line_start_date is null
    denominator_unit: lines of paid inpatient claims
    range: {at_most: 2}
  tmsis.rule-7717:
    id: RULE-7717
    priority: critical
    group: Inpatient
    title: Inpatient lines with no last date of service
    definition: >-
      Of the lines of paid inpatient claims received in the month, apart from voids, the share that
      have no last date of service. Planwatch fills in a blank date from the claim's other dates, so
      this counts only those with no readable date to take.
    rows: claim_lines
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: claim_line_end_date is null
    denominator_unit: lines of paid inpatient claims
    range: {at_most: 2}
  tmsis.mcr-56-001-1:
    id: MCR-56-001-1
    priority: critical
    group: Inpatient
    title: Inpatient discharges with no discharge date
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have no
      discharge date. Only claims whose status is not 30 (still a patient) are measured. An 837I has
      no field for it, so there the last date of service stands in.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code <> '8' and
      coalesce(discharge_disposition_code, '') <> '30'
    numerator: discharge_date is null and (format <> '837I' or claim_end_date is null)
    denominator_unit: paid inpatient claims whose status is not 30 (still a patient)
    range: {at_most: 5}
  tmsis.rule-7183:
    id: RULE-7183
    priority: critical
    group: Inpatient
    title: Inpatient claims that are duplicates
    definition: >-
      Of the paid inpatient claims received in the month, voids included, the share that are exact
      duplicates. Planwatch's own edits stop such a claim, and it counts here all the same.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied
    numerator: is_duplicate
    denominator_unit: paid inpatient claims
    range: {at_most: 0.1}
  tmsis.rule-7187:
    id: RULE-7187
    priority: critical
    group: Inpatient
    title: Inpatient lines that are duplicates
    definition: >-
      Of the lines of paid inpatient claims received in the month, voids included, the share that
      belong to an exact duplicate. Planwatch's own edits stop such a claim, and it counts here all
      the same.
    rows: claim_lines
    where: claim_category = 'inpatient' and not is_denied
    numerator: is_duplicate
    denominator_unit: lines of paid inpatient claims
    range: {at_most: 0.1}
  tmsis.exp-29-001-1:
    id: EXP-29-001-1
    priority: high
    group: Inpatient
    title: Inpatient claims paid nothing
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have a payment of $0 or none. Only claims that are not capitated are measured.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover and
      not is_capitated
    numerator: coalesce(paid_amount, 0) = 0
    denominator_unit: paid original inpatient claims that are not capitated
    range: {at_most: 10}
  tmsis.exp-30-001-1:
    id: EXP-30-001-1
    priority: high
    group: Inpatient
    title: Crossover inpatient claims paid nothing
    definition: >-
      Of the paid original inpatient crossover claims received in the month, the share that have a
      payment of $0 or none. Only claims that are not capitated are measured.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code = '1' and crossover and not
      is_capitated
    numerator: coalesce(paid_amount, 0) = 0
    denominator_unit: paid original inpatient crossover claims that are not capitated
    range: {at_most: 40}
  tmsis.mcr-59-001-13:
    id: MCR-59-001-13
    priority: high
    group: Inpatient
    title: Inpatient claims whose lines do not add up to the payment
    definition: >-
      Of the paid original inpatient claims received in the month, the share that have a payment
      other than the sum of their lines' payments. Only claims with payments on their lines are
      measured.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code = '1' and line_paid_total is
      not null
    numerator: line_paid_total <> paid_amount
    denominator_unit: paid original inpatient claims with payments on their lines
    range: {at_most: 1}
  tmsis.mcr-59-005-5:
    id: MCR-59-005-5
    priority: high
    group: Inpatient
    title: Inpatient claims paid above the allowed amount
    definition: >-
      Of the paid original inpatient claims received in the month, the share that were paid more
      than was allowed. Only claims with a payment and an allowed amount other than $0 are measured.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code = '1' and allowed_amount <>
      0 and paid_amount is not null
    numerator: paid_amount > allowed_amount
    denominator_unit: such inpatient claims
    range: {at_most: 5}
  tmsis.rule-7752:
    id: RULE-7752
    priority: high
    group: Inpatient
    title: Inpatient claims with no paid date
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have no
      paid date.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: paid_date is null
    denominator_unit: paid inpatient claims
    range: {at_most: 0.1}
  tmsis.mis-79-054-54:
    id: MIS-79-054-54
    priority: high
    group: Inpatient
    title: Inpatient claims with no charge
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have no
      charge.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: charge_amount is null
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.rule-7642:
    id: RULE-7642
    priority: high
    group: Inpatient
    title: Inpatient claims for a member who was not enrolled
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that are for
      someone who was in none of the state's plans on the admission date. Only claims with a member
      id and that date are measured. Planwatch does not know of fee-for-service enrollment.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code <> '8' and member_id is not
      null and admission_date is not null
    numerator: not member_enrolled_anywhere(admission_date)
    denominator_unit: paid inpatient claims with a member id and that date
    range: {at_most: 2}
  tmsis.rule-7194:
    id: RULE-7194
    priority: high
    group: Inpatient
    title: Inpatient claims for a member who was not in the plan
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that are for
      someone who was not in this plan on the admission date. Only claims with a member id and that
      date are measured.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code <> '8' and member_id is not
      null and admission_date is not null
    numerator: not member_enrolled(admission_date)
    denominator_unit: paid inpatient claims with a member id and that date
    range: {at_most: 2}
  tmsis.rule-7756:
    id: RULE-7756
    priority: high
    group: Inpatient
    title: Inpatient claims with no billing provider
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that name no
      billing provider, by NPI or by Medicaid id.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: billing_npi is null
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.rule-7760:
    id: RULE-7760
    priority: high
    group: Inpatient
    title: Inpatient claims with no billing NPI
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that name no
      billing provider, or name one only by a Medicaid id.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: billing_npi is null or billing_provider_by_medicaid_id
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.rule-7905:
    id: RULE-7905
    priority: high
    group: Inpatient
    title: Inpatient claims with a malformed billing NPI
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have a
      billing NPI that is not ten digits with the right check digit. A Medicaid id that is in the
      state's provider file is not counted.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: not is_valid(billing_npi) and not billing_provider_by_medicaid_id
    denominator_unit: paid inpatient claims
    range: {at_most: 1}
  tmsis.rule-7921:
    id: RULE-7921
    priority: high
    group: Inpatient
    title: Inpatient claims from a billing provider who was not enrolled
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that name a
      billing provider whom the state's provider file does not have as enrolled on the admission
      date. Only claims with a billing provider and that date are measured.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code <> '8' and billing_npi is
      not null and admission_date is not null
    numerator: not provider_enrolled(billing_npi, admission_date)
    denominator_unit: paid inpatient claims with a billing provider and that date
    applies_when: has_provider_file
    range: {at_most: 2}
  tmsis.rule-7925:
    id: RULE-7925
    priority: high
    group: Inpatient
    title: Inpatient lines from a servicing provider who was not enrolled
    definition: >-
      Of the lines of paid inpatient claims received in the month, apart from voids, the share that
      name a servicing provider whom the state's provider file does not have as enrolled on the
      line's last date of service. Only lines with a provider and that date are measured. The
      billing provider stands in where no rendering provider is named.
    rows: claim_lines
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code <> '8' and servicing_npi is
      not null and claim_line_end_date is not null
    numerator: not provider_enrolled(servicing_npi, claim_line_end_date)
    denominator_unit: lines of paid inpatient claims with a provider and that date
    applies_when: has_provider_file
    range: {at_most: 2}
  tmsis.mis-80-013-13:
    id: MIS-80-013-13
    priority: high
    group: Inpatient
    title: Inpatient lines with no servicing NPI
    definition: >-
      Of the lines of paid inpatient claims received in the month, apart from voids, the share that
      have no NPI for a rendering provider or, failing one, for the facility that billed.
    rows: claim_lines
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: servicing_npi is null or servicing_provider_by_medicaid_id
    denominator_unit: lines of paid inpatient claims
    range: {at_most: 30}
  tmsis.rule-7916:
    id: RULE-7916
    priority: high
    group: Inpatient
    title: Inpatient claims with an invalid billing taxonomy
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that give a
      billing taxonomy that is not ten characters ending in X, or is not on the state's list.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: billing_taxonomy_code not like '_________X' or not is_valid(billing_taxonomy_code)
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.mcr-62-001-1:
    id: MCR-62-001-1
    priority: high
    group: Inpatient
    title: Inpatient claims whose billing taxonomy is not a hospital's
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have a
      billing taxonomy that starts with neither 27 nor 28. Only claims with a billing taxonomy are
      measured.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code <> '8' and
      billing_taxonomy_code is not null
    numerator: left(billing_taxonomy_code, 2) not in ('27', '28')
    denominator_unit: paid inpatient claims with a billing taxonomy
    range: {at_most: 5}
  tmsis.mis-79-059-59:
    id: MIS-79-059-59
    priority: high
    group: Inpatient
    title: Inpatient claims with no type of bill
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have no
      type of bill. A facility's claim with none is inpatient if it has an admission date or a DRG.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: bill_type_code is null
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.mcr-62-005-5:
    id: MCR-62-005-5
    priority: high
    group: Inpatient
    title: Inpatient claims whose type of bill is not a hospital stay's
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have a
      type of bill other than 11x. Only claims with a type of bill are measured. Planwatch sorts
      claims by their type of bill, so only 41x can count.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code <> '8' and bill_type_code is
      not null
    numerator: left(bill_type_code, 2) <> '11'
    denominator_unit: paid inpatient claims with a type of bill
    range: {at_most: 5}
  tmsis.rule-7715:
    id: RULE-7715
    priority: high
    group: Inpatient
    title: Inpatient claims with no admission date
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have no
      admission date.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: admission_date is null
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.mis-80-012-12:
    id: MIS-80-012-12
    priority: high
    group: Inpatient
    title: Inpatient lines with no revenue code
    definition: >-
      Of the lines of paid inpatient claims received in the month, apart from voids, the share that
      have no revenue code.
    rows: claim_lines
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: revenue_center_code is null
    denominator_unit: lines of paid inpatient claims
    range: {at_most: 2}
  tmsis.mcr-1-003-9:
    id: MCR-1-003-9
    priority: high
    group: Inpatient
    title: Inpatient claims with a diagnosis
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have a principal diagnosis.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: diagnosis_code_1 is not null
    denominator_unit: paid original inpatient claims
    range: {at_least: 99}
  tmsis.mcr-1-005-10:
    id: MCR-1-005-10
    priority: high
    group: Inpatient
    title: Inpatient claims with only one diagnosis
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have exactly one diagnosis.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: diagnosis_count = 1
    denominator_unit: paid original inpatient claims
    range: {at_most: 25}
  tmsis.mcr-1-004-16:
    id: MCR-1-004-16
    priority: high
    group: Inpatient
    title: Diagnoses per inpatient claim
    definition: >-
      Over the paid original inpatient claims received in the month, apart from crossovers, the
      average number of diagnoses.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: diagnosis_count
    scale: 1
    unit: diagnoses
    denominator_unit: paid original inpatient claims
    range: {at_least: 2, at_most: 37}
  tmsis.mcr-1-006-11:
    id: MCR-1-006-11
    priority: high
    group: Inpatient
    title: Inpatient claims with a principal procedure
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have an ICD procedure.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: procedure_code_1 is not null
    denominator_unit: paid original inpatient claims
    range: {at_least: 25, at_most: 80}
  tmsis.mcr-59-009-9:
    id: MCR-59-009-9
    priority: medium
    group: Inpatient
    title: Inpatient lines paid above the allowed amount
    definition: >-
      Of the lines of paid original inpatient claims received in the month, the share that were paid
      more than was allowed. Only lines with their own payment and an allowed amount other than $0
      are measured.
    rows: claim_lines
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code = '1' and paid_by_line and
      allowed_amount <> 0 and paid_amount is not null
    numerator: paid_amount > allowed_amount
    denominator_unit: such inpatient lines
    range: {at_most: 5}
  tmsis.mis-80-011-11:
    id: MIS-80-011-11
    priority: medium
    group: Inpatient
    title: Inpatient lines with no charge
    definition: >-
      Of the lines of paid inpatient claims received in the month, apart from voids, the share that
      have no charge.
    rows: claim_lines
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: charge_amount is null
    denominator_unit: lines of paid inpatient claims
    range: {at_most: 2}
  tmsis.mis-79-053-53:
    id: MIS-79-053-53
    priority: medium
    group: Inpatient
    title: Inpatient claims with no allowed amount
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have no
      allowed amount. An 837 gives it in HCP02, or else implies it as the payment plus the member's
      share.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: allowed_amount is null and (format = 'table' or paid_amount is null)
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.mcr-64-001_1-5:
    id: MCR-64-001_1-5
    priority: medium
    group: Inpatient
    title: Crossover inpatient claims with no Medicare amounts
    definition: >-
      Of the paid inpatient crossover claims received in the month, apart from voids, the share that
      show no payment by another insurer and no coinsurance or deductible. Planwatch does not keep
      Medicare's amounts apart from other insurers'.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8' and crossover
    numerator: coalesce(third_party_amount, 0) = 0 and coalesce(member_amount, 0) = 0
    denominator_unit: paid inpatient crossover claims
    range: {at_most: 10}
  tmsis.all-6-001-1:
    id: ALL-6-001-1
    priority: medium
    group: Inpatient
    title: Inpatient claims that are crossovers
    definition: >-
      Of the paid original inpatient claims received in the month, the share that have Medicare
      among their payers.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1'
    numerator: crossover
    denominator_unit: paid original inpatient claims
    range: {at_least: 5, at_most: 35}
  tmsis.tpl-3-001-1:
    id: TPL-3-001-1
    priority: medium
    group: Inpatient
    title: Inpatient claims with other insurance
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that show a payment by another insurer. CMS asks whether the member has other insurance, and a
      payment is the only sign of that in an encounter.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: claim_third_party_amount > 0
    denominator_unit: paid original inpatient claims
    range: {at_least: 0.01, at_most: 15}
  tmsis.mis-80-014-14:
    id: MIS-80-014-14
    priority: medium
    group: Inpatient
    title: Inpatient lines with no servicing provider
    definition: >-
      Of the lines of paid inpatient claims received in the month, apart from voids, the share that
      name neither a rendering nor a billing provider.
    rows: claim_lines
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: servicing_npi is null
    denominator_unit: lines of paid inpatient claims
    range: {at_most: 10}
  tmsis.mis-79-050-50:
    id: MIS-79-050-50
    priority: medium
    group: Inpatient
    title: Inpatient claims with no referring NPI
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that name no
      referring provider by an id with an NPI's ten characters.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: referring_npi is null or length(referring_npi) <> 10
    denominator_unit: paid inpatient claims
    range: {at_least: 90}
  tmsis.mis-79-051-51:
    id: MIS-79-051-51
    priority: medium
    group: Inpatient
    title: Inpatient claims with no referring provider
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that name no
      referring provider.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: referring_npi is null
    denominator_unit: paid inpatient claims
    range: {at_least: 90}
  tmsis.mis-79-011-11:
    id: MIS-79-011-11
    priority: medium
    group: Inpatient
    title: Inpatient claims with no billing provider type
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have no
      billing provider with a type in the state's provider file.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: billing_provider_type is null
    denominator_unit: paid inpatient claims
    applies_when: has_provider_file
    range: {at_most: 2}
  tmsis.mis-79-009-9:
    id: MIS-79-009-9
    priority: medium
    group: Inpatient
    title: Inpatient claims with no billing taxonomy
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that give no
      taxonomy for the billing provider.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: billing_taxonomy_code is null
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.mis-79-004-4:
    id: MIS-79-004-4
    priority: medium
    group: Inpatient
    title: Inpatient claims with no admission type
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have no
      admission type.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: admit_type_code is null
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.mis-79-042-42:
    id: MIS-79-042-42
    priority: medium
    group: Inpatient
    title: Inpatient claims with no patient status
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have no
      patient status.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: discharge_disposition_code is null
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.mis-79-012-12:
    id: MIS-79-012-12
    priority: medium
    group: Inpatient
    title: Inpatient claims with no service lines
    definition: >-
      Of the paid inpatient claims received in the month, apart from voids, the share that have no
      service lines.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code <> '8'
    numerator: line_count = 0
    denominator_unit: paid inpatient claims
    range: {at_most: 2}
  tmsis.mcr-1-014-12:
    id: MCR-1-014-12
    priority: medium
    group: Inpatient
    title: Inpatient claims with room and board
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have a line with a revenue code from 0100 to 0219.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: count_lines(revenue_center_code between '0100' and '0219') > 0
    denominator_unit: paid original inpatient claims
    range: {at_least: 85}
  tmsis.mcr-1-015-13:
    id: MCR-1-015-13
    priority: medium
    group: Inpatient
    title: Inpatient claims with ancillary services
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have a line with a revenue code from 0220 to 0998.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: count_lines(revenue_center_code between '0220' and '0998') > 0
    denominator_unit: paid original inpatient claims
    range: {at_least: 85}
  tmsis.mcr-1-016-20:
    id: MCR-1-016-20
    priority: medium
    group: Inpatient
    title: Room-and-board lines per inpatient claim
    definition: >-
      Over the paid original inpatient claims received in the month, apart from crossovers, the
      average number of lines with a revenue code from 0100 to 0219. Only claims with such a line
      are measured.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover and
      count_lines(revenue_center_code between '0100' and '0219') > 0
    numerator: count_lines(revenue_center_code between '0100' and '0219')
    scale: 1
    unit: lines
    denominator_unit: paid original inpatient claims with such a line
    range: {at_least: 1, at_most: 3}
  tmsis.mcr-1-017-21:
    id: MCR-1-017-21
    priority: medium
    group: Inpatient
    title: Ancillary lines per inpatient claim
    definition: >-
      Over the paid original inpatient claims received in the month, apart from crossovers, the
      average number of lines with a revenue code from 0220 to 0998. Only claims with such a line
      are measured.
    rows: claims
    where: >-
      claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover and
      count_lines(revenue_center_code between '0220' and '0998') > 0
    numerator: count_lines(revenue_center_code between '0220' and '0998')
    scale: 1
    unit: lines
    denominator_unit: paid original inpatient claims with such a line
    range: {at_least: 5, at_most: 18}
  tmsis.mcr-1-009-4:
    id: MCR-1-009-4
    priority: medium
    group: Inpatient
    title: Inpatient claims that end with a discharge home
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have patient status 01, 06, 08, 50, 81 or 86.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: discharge_disposition_code in ('01', '06', '08', '50', '81', '86')
    denominator_unit: paid original inpatient claims
    range: {at_least: 65, at_most: 99.99}
  tmsis.mcr-1-010-2:
    id: MCR-1-010-2
    priority: medium
    group: Inpatient
    title: Inpatient claims that end with a death
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have patient status 20, 40, 41 or 42.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: discharge_disposition_code in ('20', '40', '41', '42')
    denominator_unit: paid original inpatient claims
    range: {at_least: 0.01, at_most: 10}
  tmsis.mcr-1-010-5:
    id: MCR-1-010-5
    priority: medium
    group: Inpatient
    title: Inpatient claims that end with a transfer
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have a patient status for a transfer to another institution.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: >-
      discharge_disposition_code in ('02', '03', '04', '05', '43', '51', '61', '62', '63', '64',
      '65', '66', '70', '82', '83', '84', '85', '88', '89', '90', '91', '92', '93', '94', '95')
    denominator_unit: paid original inpatient claims
    range: {at_least: 0.01, at_most: 20}
  tmsis.mcr-1-011-6:
    id: MCR-1-011-6
    priority: medium
    group: Inpatient
    title: Inpatient claims for someone who is still a patient
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have patient status 30.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: discharge_disposition_code = '30'
    denominator_unit: paid original inpatient claims
    range: {at_least: 0.01, at_most: 10}
  tmsis.mcr-1-002-3:
    id: MCR-1-002-3
    priority: medium
    group: Inpatient
    title: Inpatient claims for care in the past year
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have a last date of service no more than 365 days before the month's last day.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: days_between(claim_end_date, month_end(received_on)) <= 365
    denominator_unit: paid original inpatient claims
    range: {at_least: 65}
  tmsis.mcr-1-008-1:
    id: MCR-1-008-1
    priority: medium
    group: Inpatient
    title: Inpatient claims for an admission in the past year
    definition: >-
      Of the paid original inpatient claims received in the month, apart from crossovers, the share
      that have an admission date no more than 365 days before the month's last day.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    numerator: days_between(admission_date, month_end(received_on)) <= 365
    denominator_unit: paid original inpatient claims
    range: {at_least: 65}
  tmsis.mcr-s-012-2:
    id: MCR-S-012-2
    priority: medium
    group: Inpatient
    title: Inpatient claims that are originals
    definition: >-
      Of the paid inpatient claims received in the month, voids included, the share that are neither
      a replacement nor a void.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied
    numerator: frequency_code = '1'
    denominator_unit: paid inpatient claims
    range: {at_least: 26, at_most: 99.99}
  tmsis.mcr-1-001-18:
    id: MCR-1-001-18
    priority: medium
    group: Inpatient
    title: Change in the number of inpatient claims
    definition: >-
      The number of paid original inpatient claims received in the month, apart from crossovers, as
      a change from the mean of the six months before.
    rows: claims
    where: claim_category = 'inpatient' and not is_denied and frequency_code = '1' and not crossover
    denominator: none
    change_from_mean_of: 6
    unit: claims
    range: {at_least: -50, at_most: 50}

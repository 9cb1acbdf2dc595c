checks:
  tmsis.mis-83-022-22:
    id: MIS-83-022-22
    priority: critical
    group: Other services
    title: Other-services claims with no member id
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that have
      no member id. Planwatch's own edits stop such a claim, and it counts here all the same.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: member_id is null
    denominator_unit: paid other-services claims
    range: {at_most: 2}
  tmsis.rule-7722:
    id: RULE-7722
    priority: critical
    group: Other services
    title: Other-services claims with no first date of service
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that have
      no first date of service. Planwatch fills in a blank date from the claim's other dates, so
      this counts only those with no readable date to take.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: claim_start_date is null
    denominator_unit: paid other-services claims
    range: {at_most: 2}
  tmsis.rule-7721:
    id: RULE-7721
    priority: critical
    group: Other services
    title: Other-services claims with no last date of service
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that have
      no last date of service. Planwatch fills in a blank date from the claim's other dates, so this
      counts only those with no readable date to take.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: claim_end_date is null
    denominator_unit: paid other-services claims
    range: {at_most: 2}
  tmsis.rule-7185:
    id: RULE-7185
    priority: critical
    group: Other services
    title: Other-services claims that are duplicates
    definition: >-
      Of the paid other-services claims received in the month, voids included, the share that are
      exact duplicates. Planwatch's own edits stop such a claim, and it counts here all the same.
    rows: claims
    where: claim_category = 'other' and not is_denied
    numerator: is_duplicate
    denominator_unit: paid other-services claims
    range: {at_most: 0.1}
  tmsis.rule-7189:
    id: RULE-7189
    priority: critical
    group: Other services
    title: Other-services lines that are duplicates
    definition: >-
      Of the lines of paid other-services claims received in the month, voids included, the share
      that belong to an exact duplicate. Planwatch's own edits stop such a claim, and it counts here
      all the same.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied
    numerator: is_duplicate
    denominator_unit: lines of paid other-services claims
    range: {at_most: 0.1}
  tmsis.rule-7720:
    id: RULE-7720
    priority: high
    group: Other services
    title: Other-services lines with no first date of service
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no first date of service. Planwatch fills in a blank date from the claim's other
      dates, so this counts only those with no readable date to take.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: claim_line_start_date is null
    denominator_unit: lines of paid other-services claims
    range: {at_most: 2}
  tmsis.rule-7719:
    id: RULE-7719
    priority: high
    group: Other services
    title: Other-services lines with no last date of service
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no last date of service. Planwatch fills in a blank date from the claim's other
      dates, so this counts only those with no readable date to take.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: claim_line_end_date is null
    denominator_unit: lines of paid other-services claims
    range: {at_most: 2}
  tmsis.exp-38-001-1:
    id: EXP-38-001-1
    priority: high
    group: Other services
    title: Crossover other-services claims paid nothing
    definition: >-
      Of the paid original other-services crossover claims received in the month, the share that
      have a payment of $0 or none. Only claims that are not capitated are measured.
    rows: claims
    where: >-
      claim_category = 'other' and not is_denied and frequency_code = '1' and crossover and not
      is_capitated
    numerator: coalesce(paid_amount, 0) = 0
    denominator_unit: paid original other-services crossover claims that are not capitated
    range: {at_most: 40}
  tmsis.exp-37-001_1-2:
    id: EXP-37-001_1-2
    priority: high
    group: Other services
    title: Other-services lines paid nothing
    definition: >-
      Of the lines of paid original other-services claims received in the month, apart from
      crossovers, the share that have a payment of $0 or none. Only lines that are not denied or
      capitated, on claims paid line by line, are measured.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code = '1' and not crossover and not
      is_capitated and paid_by_line and not line_is_denied
    numerator: coalesce(paid_amount, 0) = 0
    denominator_unit: such other-services lines
    range: {at_most: 30}
  tmsis.mcr-59-003-15:
    id: MCR-59-003-15
    priority: high
    group: Other services
    title: Other-services claims whose lines do not add up to the payment
    definition: >-
      Of the paid original other-services claims received in the month, the share that have a
      payment other than the sum of their lines' payments. Only claims with payments on their lines
      are measured.
    rows: claims
    where: >-
      claim_category = 'other' and not is_denied and frequency_code = '1' and line_paid_total is not
      null
    numerator: line_paid_total <> paid_amount
    denominator_unit: paid original other-services claims with payments on their lines
    range: {at_most: 1}
  tmsis.mcr-59-007-7:
    id: MCR-59-007-7
    priority: high
    group: Other services
    title: Other-services claims paid above the allowed amount
    definition: >-
      Of the paid original other-services claims received in the month, the share that were paid
      more than was allowed. Only claims with a payment and an allowed amount other than $0 are
      measured.
    rows: claims
    where: >-
      claim_category = 'other' and not is_denied and frequency_code = '1' and allowed_amount <> 0
      and paid_amount is not null
    numerator: paid_amount > allowed_amount
    denominator_unit: such other-services claims
    range: {at_most: 5}
  tmsis.mcr-59-011-11:
    id: MCR-59-011-11
    priority: high
    group: Other services
    title: Other-services lines paid above the allowed amount
    definition: >-
      Of the lines of paid original other-services claims received in the month, the share that were
      paid more than was allowed. Only lines with their own payment and an allowed amount other than
      $0 are measured.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code = '1' and paid_by_line and
      allowed_amount <> 0 and paid_amount is not null
    numerator: paid_amount > allowed_amount
    denominator_unit: such other-services lines
    range: {at_most: 5}
  tmsis.rule-7754:
    id: RULE-7754
    priority: high
    group: Other services
    title: Other-services claims with no paid date
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that have
      no paid date.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: paid_date is null
    denominator_unit: paid other-services claims
    range: {at_most: 0.1}
  tmsis.mis-83-028-28:
    id: MIS-83-028-28
    priority: high
    group: Other services
    title: Other-services claims with no charge
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that have
      no charge.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: charge_amount is null
    denominator_unit: paid other-services claims
    range: {at_most: 10}
  tmsis.rule-7644:
    id: RULE-7644
    priority: high
    group: Other services
    title: Other-services claims for a member who was not enrolled
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that are
      for someone who was in none of the state's plans on the first date of service. Only claims
      with a member id and that date are measured. Planwatch does not know of fee-for-service
      enrollment.
    rows: claims
    where: >-
      claim_category = 'other' and not is_denied and frequency_code <> '8' and member_id is not null
      and claim_start_date is not null
    numerator: not member_enrolled_anywhere(claim_start_date)
    denominator_unit: paid other-services claims with a member id and that date
    range: {at_most: 2}
  tmsis.rule-7196:
    id: RULE-7196
    priority: high
    group: Other services
    title: Other-services claims for a member who was not in the plan
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that are
      for someone who was not in this plan on the first date of service. Only claims with a member
      id and that date are measured.
    rows: claims
    where: >-
      claim_category = 'other' and not is_denied and frequency_code <> '8' and member_id is not null
      and claim_start_date is not null
    numerator: not member_enrolled(claim_start_date)
    denominator_unit: paid other-services claims with a member id and that date
    range: {at_most: 2}
  tmsis.rule-7758:
    id: RULE-7758
    priority: high
    group: Other services
    title: Other-services claims with no billing provider
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that name
      no billing provider, by NPI or by Medicaid id.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: billing_npi is null
    denominator_unit: paid other-services claims
    range: {at_most: 2}
  tmsis.rule-7907:
    id: RULE-7907
    priority: high
    group: Other services
    title: Other-services claims with a malformed billing NPI
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that have
      a billing NPI that is not ten digits with the right check digit. A Medicaid id that is in the
      state's provider file is not counted.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: not is_valid(billing_npi) and not billing_provider_by_medicaid_id
    denominator_unit: paid other-services claims
    range: {at_most: 1}
  tmsis.rule-7923:
    id: RULE-7923
    priority: high
    group: Other services
    title: Other-services claims from a billing provider who was not enrolled
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that name
      a billing provider whom the state's provider file does not have as enrolled on the first date
      of service. Only claims with a billing provider and that date are measured.
    rows: claims
    where: >-
      claim_category = 'other' and not is_denied and frequency_code <> '8' and billing_npi is not
      null and claim_start_date is not null
    numerator: not provider_enrolled(billing_npi, claim_start_date)
    denominator_unit: paid other-services claims with a billing provider and that date
    applies_when: has_provider_file
    range: {at_most: 5}
  tmsis.rule-7927:
    id: RULE-7927
    priority: high
    group: Other services
    title: Other-services lines from a servicing provider who was not enrolled
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that name a servicing provider whom the state's provider file does not have as enrolled on the
      line's last date of service. Only lines with a provider and that date are measured. The
      billing provider stands in where no rendering provider is named.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code <> '8' and servicing_npi is not
      null and claim_line_end_date is not null
    numerator: not provider_enrolled(servicing_npi, claim_line_end_date)
    denominator_unit: lines of paid other-services claims with a provider and that date
    applies_when: has_provider_file
    range: {at_most: 5}
  tmsis.mis-84-025-25:
    id: MIS-84-025-25
    priority: high
    group: Other services
    title: Other-services lines with no servicing NPI
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no NPI for a rendering provider. The billing provider stands in only on a facility's
      claim, or if the state's provider file has it as an individual.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: >-
      servicing_npi is null or servicing_provider_by_medicaid_id or rendering_npi is null and
      claim_type <> 'institutional' and coalesce(servicing_provider_entity_type, '') <> 'individual'
    denominator_unit: lines of paid other-services claims
    range: {at_most: 40}
  tmsis.rule-7914:
    id: RULE-7914
    priority: high
    group: Other services
    title: Other-services claims with an invalid billing taxonomy
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that give
      a billing taxonomy that is not ten characters ending in X, or is not on the state's list.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: billing_taxonomy_code not like '_________X' or not is_valid(billing_taxonomy_code)
    denominator_unit: paid other-services claims
    range: {at_most: 2}
  tmsis.mcr-62-007-7:
    id: MCR-62-007-7
    priority: high
    group: Other services
    title: Other-services lines with an unexpected type of bill
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have a type of bill other than 12x to 14x, 22x to 24x, 3xx, 7xx and 8xx. Only lines with
      a type of bill are measured.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code <> '8' and bill_type_code is not
      null
    numerator: >-
      left(bill_type_code, 1) not in ('3', '7', '8') and left(bill_type_code, 2) not in ('12', '13',
      '14', '22', '23', '24')
    denominator_unit: lines of paid other-services claims with a type of bill
    range: {at_most: 5}
  tmsis.mcr-62-004-4:
    id: MCR-62-004-4
    priority: high
    group: Other services
    title: Other-services lines with a room-and-board revenue code
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have a revenue code from 0100 to 0219. Only lines with a revenue code are measured.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code <> '8' and revenue_center_code
      is not null
    numerator: revenue_center_code between '0100' and '0219'
    denominator_unit: lines of paid other-services claims with a revenue code
    range: {at_most: 0.1}
  tmsis.rule-7354:
    id: RULE-7354
    priority: high
    group: Other services
    title: Other-services lines with neither a procedure nor a revenue code
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have neither a procedure code nor a revenue code.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: hcpcs_code is null and revenue_center_code is null
    denominator_unit: lines of paid other-services claims
    range: {at_most: 1}
  tmsis.rule-7351:
    id: RULE-7351
    priority: high
    group: Other services
    title: Other-services lines with neither a type of bill nor a place of service
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have neither a type of bill nor a place of service.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: bill_type_code is null and place_of_service_code is null
    denominator_unit: lines of paid other-services claims
    range: {at_most: 2}
  tmsis.all-15-002-2:
    id: ALL-15-002-2
    priority: high
    group: Other services
    title: Other-services lines with both a type of bill and a place of service
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have both a type of bill and a place of service.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: bill_type_code is not null and place_of_service_code is not null
    denominator_unit: lines of paid other-services claims
    range: {at_most: 0.1}
  tmsis.rule-7349:
    id: RULE-7349
    priority: high
    group: Other services
    title: Other-services lines with a place of service and no procedure code
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no procedure code. Only lines with a place of service are measured.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code <> '8' and place_of_service_code
      is not null
    numerator: hcpcs_code is null
    denominator_unit: lines of paid other-services claims with a place of service
    range: {at_most: 0.1}
  tmsis.rule-7352:
    id: RULE-7352
    priority: high
    group: Other services
    title: Other-services lines with a type of bill and no revenue code
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no revenue code. Only lines with a type of bill are measured.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code <> '8' and bill_type_code is not
      null
    numerator: revenue_center_code is null
    denominator_unit: lines of paid other-services claims with a type of bill
    range: {at_most: 0.1}
  tmsis.rule-7353:
    id: RULE-7353
    priority: high
    group: Other services
    title: Other-services lines with a revenue code and no type of bill
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no type of bill. Only lines with a revenue code are measured.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code <> '8' and revenue_center_code
      is not null
    numerator: bill_type_code is null
    denominator_unit: lines of paid other-services claims with a revenue code
    range: {at_most: 0.1}
  tmsis.mcr-10-005-21:
    id: MCR-10-005-21
    priority: high
    group: Other services
    title: Visit lines with a diagnosis
    definition: >-
      Of the lines of paid original other-services claims received in the month, apart from
      crossovers, the share that are on a claim with a principal diagnosis. Only lines for a
      practitioner's CPT code, an outpatient hospital (bill type 13x or 85x) or a clinic (7xx) are
      measured. They stand in for CMS's types of service.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code = '1' and not crossover and
      (claim_type = 'professional' and hcpcs_code < 'A' or left(bill_type_code, 2) in ('13', '85')
      or left(bill_type_code, 1) = '7')
    numerator: diagnosis_code_1 is not null
    denominator_unit: such other-services lines
    range: {at_least: 95}
  tmsis.mis-84-004-4:
    id: MIS-84-004-4
    priority: medium
    group: Other services
    title: Other-services lines with no charge
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no charge.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: charge_amount is null
    denominator_unit: lines of paid other-services claims
    range: {at_most: 10}
  tmsis.mis-83-029-29:
    id: MIS-83-029-29
    priority: medium
    group: Other services
    title: Other-services claims with no allowed amount
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that have
      no allowed amount. An 837 gives it in HCP02, or else implies it as the payment plus the
      member's share.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: allowed_amount is null and (format = 'table' or paid_amount is null)
    denominator_unit: paid other-services claims
    range: {at_most: 2}
  tmsis.mcr-64-003_1-7:
    id: MCR-64-003_1-7
    priority: medium
    group: Other services
    title: Crossover other-services claims with no Medicare amounts
    definition: >-
      Of the paid other-services crossover claims received in the month, apart from voids, the share
      that show no payment by another insurer and no coinsurance or deductible. Planwatch does not
      keep Medicare's amounts apart from other insurers'.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8' and crossover
    numerator: coalesce(third_party_amount, 0) = 0 and coalesce(member_amount, 0) = 0
    denominator_unit: paid other-services crossover claims
    range: {at_most: 10}
  tmsis.all-8-001-1:
    id: ALL-8-001-1
    priority: medium
    group: Other services
    title: Other-services lines that are crossovers
    definition: >-
      Of the lines of paid original other-services claims received in the month, the share that have
      Medicare among their payers.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code = '1'
    numerator: crossover
    denominator_unit: lines of paid original other-services claims
    range: {at_least: 5, at_most: 35}
  tmsis.tpl-3-002-5:
    id: TPL-3-002-5
    priority: medium
    group: Other services
    title: Other-services lines with other insurance
    definition: >-
      Of the lines of paid original other-services claims received in the month, apart from
      crossovers, the share that are on a claim that shows a payment by another insurer. CMS asks
      whether the member has other insurance, and a payment is the only sign of that in an
      encounter.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code = '1' and not crossover
    numerator: claim_third_party_amount > 0
    denominator_unit: lines of paid original other-services claims
    range: {at_least: 0.01, at_most: 20}
  tmsis.mis-83-005-5:
    id: MIS-83-005-5
    priority: medium
    group: Other services
    title: Other-services claims with no billing NPI
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that name
      no billing provider, or name one only by a Medicaid id.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: billing_npi is null or billing_provider_by_medicaid_id
    denominator_unit: paid other-services claims
    range: {at_most: 30}
  tmsis.mis-84-026-26:
    id: MIS-84-026-26
    priority: medium
    group: Other services
    title: Other-services lines with no servicing provider
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that name neither a rendering nor a billing provider.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: servicing_npi is null
    denominator_unit: lines of paid other-services claims
    range: {at_most: 10}
  tmsis.mis-83-030-30:
    id: MIS-83-030-30
    priority: medium
    group: Other services
    title: Other-services claims with no referring NPI
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that name
      no referring provider by an id with an NPI's ten characters.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: referring_npi is null or length(referring_npi) <> 10
    denominator_unit: paid other-services claims
    range: {at_most: 98}
  tmsis.mis-83-031-31:
    id: MIS-83-031-31
    priority: medium
    group: Other services
    title: Other-services claims with no referring provider
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that name
      no referring provider.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: referring_npi is null
    denominator_unit: paid other-services claims
    range: {at_most: 98}
  tmsis.mis-83-008-8:
    id: MIS-83-008-8
    priority: medium
    group: Other services
    title: Other-services claims with no billing provider type
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that have
      no billing provider with a type in the state's provider file.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: billing_provider_type is null
    denominator_unit: paid other-services claims
    applies_when: has_provider_file
    range: {at_most: 10}
  tmsis.mis-84-028-28:
    id: MIS-84-028-28
    priority: medium
    group: Other services
    title: Other-services lines with no servicing provider type
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no servicing provider with a type in the state's provider file.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: servicing_provider_type is null
    denominator_unit: lines of paid other-services claims
    applies_when: has_provider_file
    range: {at_most: 10}
  tmsis.mis-83-006-6:
    id: MIS-83-006-6
    priority: medium
    group: Other services
    title: Other-services claims with no billing taxonomy
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that give
      no taxonomy for the billing provider.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: billing_taxonomy_code is null
    denominator_unit: paid other-services claims
    range: {at_most: 2}
  tmsis.mcr-21-003-2:
    id: MCR-21-003-2
    priority: medium
    group: Other services
    title: Visit lines whose servicing provider is the billing provider
    definition: >-
      Of the lines of paid original other-services claims received in the month, apart from
      crossovers, the share that name the billing provider as the servicing provider, or name no
      other. Only lines for a practitioner's CPT code, an outpatient hospital (bill type 13x or 85x)
      or a clinic (7xx) are measured. They stand in for CMS's types of service.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code = '1' and not crossover and
      (claim_type = 'professional' and hcpcs_code < 'A' or left(bill_type_code, 2) in ('13', '85')
      or left(bill_type_code, 1) = '7')
    numerator: servicing_npi = billing_npi
    denominator_unit: such other-services lines
    range: {at_least: 0.01, at_most: 80}
  tmsis.mcr-21-004-1:
    id: MCR-21-004-1
    priority: medium
    group: Other services
    title: Physician lines with a specialty
    definition: >-
      Of the lines of paid original other-services claims received in the month, apart from
      crossovers, the share that have a taxonomy on the claim or in the state's provider file. Only
      lines whose servicing provider has the type physician in the state's file are measured.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code = '1' and not crossover and
      servicing_provider_type = 'physician'
    numerator: coalesce(taxonomy_code, servicing_provider_taxonomy) is not null
    denominator_unit: such other-services lines
    applies_when: has_provider_file
    range: {at_least: 80}
  tmsis.mis-83-038-38:
    id: MIS-83-038-38
    priority: medium
    group: Other services
    title: Other-services claims with no type of bill
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that have
      no type of bill.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: bill_type_code is null
    denominator_unit: paid other-services claims
    range: {at_most: 98}
  tmsis.mis-83-009-9:
    id: MIS-83-009-9
    priority: medium
    group: Other services
    title: Other-services claims with no service lines
    definition: >-
      Of the paid other-services claims received in the month, apart from voids, the share that have
      no service lines.
    rows: claims
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: line_count = 0
    denominator_unit: paid other-services claims
    range: {at_most: 2}
  tmsis.mis-84-024-24:
    id: MIS-84-024-24
    priority: medium
    group: Other services
    title: Other-services lines with no revenue code
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no revenue code.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: revenue_center_code is null
    denominator_unit: lines of paid other-services claims
    range: {at_most: 98}
  tmsis.mis-84-019-19:
    id: MIS-84-019-19
    priority: medium
    group: Other services
    title: Other-services lines with no units
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no units, or zero.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code <> '8'
    numerator: coalesce(service_unit_quantity, 0) = 0
    denominator_unit: lines of paid other-services claims
    range: {at_most: 25}
  tmsis.mcr-10-023-1:
    id: MCR-10-023-1
    priority: medium
    group: Other services
    title: Outpatient hospital lines with a room-and-board revenue code
    definition: >-
      Of the lines of paid original other-services claims received in the month, apart from
      crossovers, the share that have a revenue code from 0100 to 0219. Only lines with bill type
      13x or 85x are measured.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code = '1' and not crossover and
      left(bill_type_code, 2) in ('13', '85')
    numerator: revenue_center_code between '0100' and '0219'
    denominator_unit: lines of paid original other-services claims with bill type 13x or 85x
    range: {at_most: 1}
  tmsis.all-35-001-1:
    id: ALL-35-001-1
    priority: medium
    group: Other services
    title: Sealants, fillings and root canals with no tooth number
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no tooth number. Only lines for a sealant (D1351), a filling (D2140 to D2394) or a
      root canal (D3230, D3240, D3310, D3320, D3330) are measured.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code <> '8' and (hcpcs_code in
      ('D1351', 'D3230', 'D3240', 'D3310', 'D3320', 'D3330') or hcpcs_code between 'D2140' and
      'D2394')
    numerator: tooth_number is null
    denominator_unit: such other-services lines
    range: {at_most: 10}
  tmsis.all-35-003-3:
    id: ALL-35-003-3
    priority: medium
    group: Other services
    title: Lines with a tooth number and no dental code
    definition: >-
      Of the lines of paid other-services claims received in the month, apart from voids, the share
      that have no procedure code from D0000 to D9999. Only lines with a tooth number are measured.
    rows: claim_lines
    where: >-
      claim_category = 'other' and not is_denied and frequency_code <> '8' and tooth_number is not
      null
    numerator: not coalesce(hcpcs_code between 'D0000' and 'D9999', false)
    denominator_unit: lines of paid other-services claims with a tooth number
    range: {at_most: 10}
  tmsis.mcr-10-007-9:
    id: MCR-10-007-9
    priority: medium
    group: Other services
    title: Other-services lines in an emergency room
    definition: >-
      Of the lines of paid original other-services claims received in the month, apart from
      crossovers, the share that have place of service 23.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code = '1' and not crossover
    numerator: place_of_service_code = '23'
    denominator_unit: lines of paid original other-services claims
    range: {at_least: 0.01, at_most: 20}
  tmsis.mcr-10-008-19:
    id: MCR-10-008-19
    priority: medium
    group: Other services
    title: Other-services lines in an office
    definition: >-
      Of the lines of paid original other-services claims received in the month, apart from
      crossovers, the share that have place of service 11.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code = '1' and not crossover
    numerator: place_of_service_code = '11'
    denominator_unit: lines of paid original other-services claims
    range: {at_least: 10, at_most: 99.99}
  tmsis.mcr-10-024-2:
    id: MCR-10-024-2
    priority: medium
    group: Other services
    title: Other-services lines with one unit
    definition: >-
      Of the lines of paid original other-services claims received in the month, apart from
      crossovers, the share that have exactly one unit of service. CMS's name for it says claims,
      and its program counts lines.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code = '1' and not crossover
    numerator: service_unit_quantity = 1
    denominator_unit: lines of paid original other-services claims
    range: {at_least: 30, at_most: 99.99}
  tmsis.mcr-10-003-8:
    id: MCR-10-003-8
    priority: medium
    group: Other services
    title: Other-services lines for care in the past year
    definition: >-
      Of the lines of paid original other-services claims received in the month, apart from
      crossovers, the share that have a last date of service no more than 365 days before the
      month's last day.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code = '1' and not crossover
    numerator: days_between(claim_line_end_date, month_end(received_on)) <= 365
    denominator_unit: lines of paid original other-services claims
    range: {at_least: 80}
  tmsis.mcr-s-013-8:
    id: MCR-S-013-8
    priority: medium
    group: Other services
    title: Other-services lines that are originals
    definition: >-
      Of the lines of paid other-services claims received in the month, voids included, the share
      that are on neither a replacement nor a void.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied
    numerator: frequency_code = '1'
    denominator_unit: lines of paid other-services claims
    range: {at_least: 26, at_most: 99.99}
  tmsis.mcr-10-001-24:
    id: MCR-10-001-24
    priority: medium
    group: Other services
    title: Change in the number of other-services lines
    definition: >-
      The number of lines of paid original other-services claims received in the month, apart from
      crossovers, as a change from the mean of the six months before.
    rows: claim_lines
    where: claim_category = 'other' and not is_denied and frequency_code = '1' and not crossover
    denominator: none
    change_from_mean_of: 6
    unit: lines
    range: {at_least: -50, at_most: 50}

-- What the rows of each claim say between them.
CREATE OR REPLACE TABLE row_totals AS
SELECT n, min(position) AS first_position,
       min(coalesce(claim_start_date, dispensing_date)) AS start_date,
       max(claim_end_date) AS end_date, min(plan_received_date) AS plan_received_date,
       bool_or(is_total) AS has_total, bool_or(crossover) AS crossover,
       claim_amount(charge_amount, is_total) AS charge, claim_amount(paid_amount, is_total) AS paid,
       claim_amount(third_party_amount, is_total) AS third_party_amount,
       claim_amount(coalesce(member_amount, list_sum([copayment_amount, coinsurance_amount,
                                                      deductible_amount])), is_total) AS member_amount,
       max(paid_date) AS paid_date,
       -- A claim is denied only if every line is.
       CASE WHEN bool_or(claim_status = 'paid') THEN 'paid'
            WHEN bool_or(claim_status = 'capitated') THEN 'capitated'
            WHEN bool_or(claim_status = 'zero_paid') THEN 'zero_paid'
            WHEN bool_or(claim_status IS NULL AND paid_amount > 0 AND NOT is_total) THEN NULL
            WHEN bool_or(claim_status = 'denied') THEN 'denied' END AS status,
       min(billing_taxonomy_code) AS taxonomy, min(referring_npi) AS referring_npi,
       min(admit_type_code) AS admit_type, min(prescribed_date) AS prescribed_date,
       min(claim_type) AS given_type, min(bill_type_code) AS bill_type,
       CASE WHEN count(dispensing_date) > 0 THEN 'pharmacy'
            WHEN count(coalesce(bill_type_code, revenue_center_code)) > 0 THEN 'institutional'
            WHEN bool_and(regexp_full_match(hcpcs_code, 'D\d{4}')) THEN 'dental'
            WHEN count(ndc_code) > 0 AND count(hcpcs_code) = 0 THEN 'pharmacy'
            WHEN count(place_of_service_code) > 0 THEN 'professional'
            WHEN $is_pharmacy_table THEN 'pharmacy' END AS inferred_type,
       min(diagnosis_code_type) AS diagnosis_version, min(procedure_code_type) AS procedure_version,
       bool_or(NOT regexp_full_match(place_of_service_code, '\d\d')
               OR NOT regexp_full_match(discharge_disposition_code, '\d\d')
               OR NOT regexp_full_match(revenue_center_code, '\d{4}')) AS has_odd_code,
       min(claim_fields) <> max(claim_fields) AS is_uneven,
       min(hash(diagnoses, procedures)) <> max(hash(diagnoses, procedures)) AS has_later_codes,
       min(claim_start_date) <> max(claim_start_date)
           AND count(claim_line_start_date) = 0 AS has_two_starts,
       count(diagnosis_code_1) > 0 AS has_diagnosis, bool_or(reversal) AS is_reversal,
       coalesce(bool_or(reversal OR frequency_code = '8'), false) AS is_void
FROM (SELECT *, hash(member_id, member_last_name, member_first_name, birth_date, claim_type,
                     bill_type_code, frequency_code, original_claim_id, billing_npi, facility_npi,
                     dispensing_provider_npi, admission_date, discharge_date, drg_code,
                     discharge_disposition_code, diagnosis_code_type, procedure_code_type,
                     diagnosis_code_1, payer_claim_id, payer_id) AS claim_fields
      FROM claim_rows)
GROUP BY n;

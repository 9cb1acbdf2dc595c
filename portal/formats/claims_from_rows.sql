-- Gather the rows of a flat table, one a claim line, into claims.

-- One table can hold a claim, its replacement and a repeat of either under the same claim id.
-- A new purpose (see row_keys.sql) or a line number seen before starts a new claim.
CREATE OR REPLACE TABLE row_claims AS
WITH reused AS (
    SELECT position, claim_id, purpose, number,
           -- Two providers may use one account number, each for a different member.
           last_value(member_id IGNORE NULLS) OVER (PARTITION BY claim_id, purpose ORDER BY position) AS member
    FROM row_keys
    SEMI JOIN (SELECT claim_id, purpose FROM row_keys WHERE number IS NOT NULL
               GROUP BY claim_id, purpose, number HAVING count(*) > 1) USING (claim_id, purpose)
),
numbered AS (
    SELECT *, if(number IS NULL, 1, row_number() OVER (
               PARTITION BY claim_id, purpose, member, number ORDER BY position)) AS occurrence
    FROM reused
),
-- Rows after a repeat belong to the new claim, unless the table was sorted by line number: that
-- shows as a claim with the same line twice, and then the nth of each line goes to the nth claim.
repeated AS (
    SELECT *, max(occurrence) OVER (PARTITION BY claim_id, purpose, member ORDER BY position) AS latest
    FROM numbered
),
counted AS (
    SELECT *, count(number) OVER (PARTITION BY claim_id, purpose, member, latest, number) AS copies
    FROM repeated
),
sendings AS (
    SELECT position, member,
           if(max(copies) OVER (PARTITION BY claim_id, purpose, member) > 1, occurrence, latest) AS sending
    FROM counted
),
grouped AS (
    SELECT position, reversal, is_total, min(position) OVER claim AS first_position,
           row_number() OVER (claim ORDER BY is_total, number, position) AS line
    FROM row_keys LEFT JOIN sendings USING (position)
    WINDOW claim AS (PARTITION BY claim_id, purpose, member, if(claim_id IS NULL, position, sending))
)
-- Revenue code 0001 is the claim's total, and no service, unless the claim has no other line.
SELECT position, reversal, is_total AND line > 1 AS is_total, line::INTEGER AS line,
       ($claims_before + dense_rank() OVER (ORDER BY first_position))::INTEGER AS n
FROM grouped;

DROP TABLE row_keys;

-- A reversal is kept with positive figures, as the claim that it mirrors has them.
CREATE OR REPLACE VIEW claim_rows AS
SELECT * REPLACE (abs(service_unit_quantity) AS service_unit_quantity, abs(quantity) AS quantity,
                  abs(days_supply) AS days_supply, abs(charge_amount) AS charge_amount,
                  abs(allowed_amount) AS allowed_amount, abs(paid_amount) AS paid_amount)
FROM coded_rows JOIN row_claims USING (position);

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

-- Filled by row_extras.sql, where a table needs it.
CREATE OR REPLACE TABLE row_extras (n INTEGER, diagnoses VARCHAR[], procedures VARCHAR[], carc VARCHAR);

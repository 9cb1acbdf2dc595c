-- Gather the rows of a flat table, one a claim line, into claims.

-- One table can hold a claim, its replacement and a repeat of either under the same claim id.
-- A new frequency code or a line number seen before starts a new claim.
CREATE OR REPLACE TABLE row_claims AS
WITH numbered AS (
    SELECT position, claim_id, claim_line_number,
           concat(coalesce(frequency_code, '1'), '|', original_claim_id) AS purpose,
           CASE WHEN claim_id IS NULL THEN position
                WHEN claim_line_number IS NULL THEN 1
                ELSE row_number() OVER (
                    PARTITION BY claim_id, purpose, claim_line_number ORDER BY position)
           END AS occurrence
    FROM rows
),
-- Rows after a repeat belong to the new claim, unless the table was sorted by line number: that
-- shows as a claim with the same line twice, and then the nth of each line goes to the nth claim.
repeated AS (
    SELECT *, max(occurrence) OVER (PARTITION BY claim_id, purpose ORDER BY position) AS latest
    FROM numbered SEMI JOIN (FROM numbered WHERE occurrence > 1) USING (claim_id, purpose)
),
in_turn AS (
    SELECT position, latest FROM repeated
    ANTI JOIN (SELECT claim_id, purpose FROM repeated
               GROUP BY claim_id, purpose, latest, claim_line_number HAVING count(*) > 1)
    USING (claim_id, purpose)
),
sendings AS (
    SELECT *, coalesce(latest, occurrence) AS sending FROM numbered LEFT JOIN in_turn USING (position)
),
grouped AS (
    SELECT position, min(position) OVER claim AS first_position,
           row_number() OVER (claim ORDER BY claim_line_number, position) AS line
    FROM sendings
    WINDOW claim AS (PARTITION BY claim_id, purpose, sending)
)
SELECT position, line::INTEGER AS line,
       ($claims_before + dense_rank() OVER (ORDER BY first_position))::INTEGER AS n
FROM grouped;

CREATE OR REPLACE MACRO present(items) AS nullif(list_filter(items, lambda item: item <> ''), []);
CREATE OR REPLACE MACRO words(v) AS present(regexp_split_to_array(upper(v), '[\s,;|]+'));

CREATE OR REPLACE VIEW claim_rows AS SELECT * FROM coded_rows JOIN row_claims USING (position);

-- What the rows of each claim say between them.
CREATE OR REPLACE TABLE row_totals AS
SELECT n, min(position) AS first_position,
       min(coalesce(claim_start_date, dispensing_date)) AS start_date,
       max(claim_end_date) AS end_date,
       min(admission_date) AS admission_date, max(discharge_date) AS discharge_date,
       try_cast(sum(charge_amount) AS DECIMAL(14, 2)) AS charge,
       -- A claim is denied only if every line is.
       CASE WHEN bool_or(claim_status = 'paid') THEN 'paid'
            WHEN bool_or(claim_status = 'capitated') THEN 'capitated'
            ELSE max(claim_status) END AS status,
       min(member_id) <> max(member_id) AS members_differ,
       min(claim_type) <> max(claim_type) AS types_differ,
       min(member_id) AS member_id, min(claim_type) AS claim_type,
       min(bill_type_code) AS bill_type, min(billing_npi) AS billing_npi,
       min(diagnosis_code_type) AS diagnosis_version, min(procedure_code_type) AS procedure_version,
       arg_min(diagnosis_code_1, line) AS primary_diagnosis
FROM claim_rows
GROUP BY n;

-- Codes are the claim's, whichever of its rows they are on.
CREATE OR REPLACE MACRO once_each(items) AS
    list_filter(items, lambda item, place: list_position(items, item) = place);
CREATE OR REPLACE TABLE later_codes AS
SELECT r.n,
       flatten(list(r.diagnoses ORDER BY r.line)) AS diagnoses,
       flatten(list(r.procedures ORDER BY r.line)) AS procedures
FROM claim_rows r JOIN claim_rows first ON first.n = r.n AND first.line = 1
WHERE r.line > 1 AND (r.diagnoses <> first.diagnoses OR r.procedures <> first.procedures)
GROUP BY r.n;

INSERT INTO sent_claims BY NAME
SELECT n, $unit AS unit, t.first_position AS position, r.claim_id,
       coalesce(t.claim_type, CASE WHEN $has_no_type OR r.dispensing_date IS NOT NULL
                                   THEN 'pharmacy' END) AS claim_type,
       -- Without a frequency code, a type of bill that ends in 8 is a void.
       coalesce(r.frequency_code, if(t.bill_type LIKE '__8', '8', NULL)) AS frequency,
       r.original_claim_id, t.member_id,
       r.member_last_name AS last_name, r.member_first_name AS first_name, r.birth_date,
       t.start_date, t.end_date, t.admission_date, t.discharge_date,
       r.discharge_disposition_code AS disposition, r.place_of_service_code AS place_of_service,
       t.bill_type, r.drg_code AS drg,
       coalesce(t.billing_npi, r.dispensing_provider_npi) AS billing_npi,
       t.charge, t.status, t.diagnosis_version, t.primary_diagnosis, t.procedure_version,
       nullif(list_filter(once_each(list_concat(r.diagnoses, later.diagnoses)),
                          lambda code: code IS DISTINCT FROM t.primary_diagnosis), []) AS other_diagnoses,
       nullif(once_each(list_concat(r.procedures, later.procedures)), []) AS procedures
FROM claim_rows r
JOIN row_totals t USING (n)
LEFT JOIN later_codes later USING (n)
WHERE line = 1;

INSERT INTO sent_lines BY NAME
SELECT n, line, position,
       coalesce(claim_line_start_date, dispensing_date) AS start_date,
       claim_line_end_date AS end_date,
       place_of_service_code AS place_of_service, revenue_center_code AS revenue_code,
       hcpcs_code AS hcpcs,
       present([hcpcs_modifier_1, hcpcs_modifier_2, hcpcs_modifier_3, hcpcs_modifier_4,
                hcpcs_modifier_5]) AS modifiers,
       coalesce(service_unit_quantity, quantity) AS units, rendering_npi,
       charge_amount AS charge, allowed_amount AS allowed, paid_amount AS paid, paid_date,
       list_transform(words(carc), lambda code: regexp_replace(
           regexp_replace(code, '\.0+$', ''), '^(?:(CO|PR|OA|PI|CR)[-:]?)?(.+)$', '\1:\2::')) AS adjustments,
       list_transform(words(tooth_number), lambda tooth: regexp_replace(tooth, '\.0+$', '')) AS teeth,
       words(tooth_surface) AS surfaces,
       ndc_code AS ndc, nullif(ltrim(rx_number, '0'), '') AS rx_number, refills AS fill_number,
       days_supply, prescribing_provider_npi AS prescriber_npi
FROM claim_rows;

INSERT INTO faults
SELECT n, position, 'malformed', field, message,
       CASE WHEN name IN ('claim_start_date', 'claim_line_start_date', 'dispensing_date')
            THEN 'start_date' WHEN name = 'ndc_code' THEN 'ndc' ELSE name END
FROM rows_faults JOIN row_claims USING (position)
UNION ALL
SELECT n, first_position, 'malformed', 'member_id',
       'The rows of this claim name different members. Give each claim its own claim_id.', NULL
FROM row_totals WHERE members_differ
UNION ALL
SELECT n, first_position, 'malformed', 'claim_type',
       'The rows of this claim have different claim types. Give each claim its own claim_id.', NULL
FROM row_totals WHERE types_differ;

DROP TABLE typed_rows;
DROP TABLE row_totals;

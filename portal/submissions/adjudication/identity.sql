-- Digests of what each claim says, from the loosest to the strictest:
--   service      who had what from whom, and when: what a reversal row mirrors
--   likeness     also the bill type, and each line's provider, units and place
--   fingerprint  also the diagnoses, charges and payment status: an exact duplicate
--   site         the facility and quadrants, which files of format 1 did not keep
-- They are worked out afresh for stored and new claims alike, so they do not depend on the release
-- that stored a claim. Lines are hashed and summed, so their order does not matter.
WITH described AS (
    SELECT encounter, units, charge, quadrants, coalesce(hcpcs, ndc, revenue_code) AS code,
           concat(start_date, '|', end_date, '|', revenue_code, '|', hcpcs, '|',
                  sorted_text(modifiers, ','), '|',
                  sorted_text(teeth, ','), '|',
                  sorted_text(string_split(sorted_text(surfaces, ''), ''), ''), '|',
                  ndc, '|', rx_number) AS service,
           concat('|', rendering_npi, '|', prescriber_npi, '|', units, '|', place_of_service, '|',
                  coalesce(fill_number, 0), '|') AS delivery
    FROM {lines}
    WHERE revenue_code IS DISTINCT FROM '0001'  -- a total, which format 1 stored as a line
),
line_sums AS (
    SELECT encounter, sum(units) AS units, list(code) FILTER (code IS NOT NULL AND $with_codes) AS codes,
           sum(md5_number_lower(service)) AS services,
           sum(md5_number_lower(service || delivery)) AS deliveries,
           sum(md5_number_lower(concat(service, delivery, charge))) AS charges,
           sum(md5_number_lower(concat(service, sorted_text(quadrants, ',')))) AS sites
    FROM described GROUP BY encounter
),
headed AS (
    SELECT *, member_id || '|' || start_date || concat('|', end_date, '|', claim_type, '|', billing_npi, '|')
                  AS heading,
           -- The last digit of a replacement's or void's bill type says only that it is one.
           regexp_replace(bill_type, '[78]$', '1') AS kind_of_bill
    FROM {claims} LEFT JOIN line_sums USING (encounter)
)
SELECT encounter, claim_id, frequency, prescription_key, payer_claim_id, member_id, claim_type,
       start_date, billing_npi, bill_type, failed_edits, units, charge, paid, codes, {further},
       md5_number_lower(heading || concat(services)) AS service,
       md5_number_lower(heading || concat(kind_of_bill, '|', deliveries)) AS likeness,
       md5_number_lower(heading || concat(
           kind_of_bill, '|', charges, '|', status, '|', primary_diagnosis, '|',
           sorted_text(list_distinct(list_filter(
               other_diagnoses, lambda code: code IS DISTINCT FROM primary_diagnosis)), ','))) AS fingerprint,
       CASE WHEN has_site THEN md5_number_lower(concat(facility_npi, '|', sites)) END AS site
FROM headed
ORDER BY encounter

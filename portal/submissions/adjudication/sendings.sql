-- Each claim of the file, with the keys by which it may name another claim or be named.

-- The stored `fingerprint` is equal for claims with the same member, type, providers, dates and
-- services. Measures compare it across files, so changing it takes a new store format.
CREATE TABLE sendings AS
WITH line_prints AS (
    SELECT n, sum(md5_number_lower(concat(
               start_date, '|', end_date, '|', rendering_npi, '|', revenue_code, '|', hcpcs, '|',
               sorted_text(modifiers, ','), '|', units, '|',
               sorted_text(teeth, ','), '|', sorted_text(surfaces, ''), '|',
               ndc, '|', rx_number))) AS print
    FROM lines GROUP BY n
),
failures AS (
    SELECT n, list(DISTINCT edit) AS failed_edits
    FROM faults JOIN severities USING (edit) WHERE critical GROUP BY n
)
SELECT n, to_encounter + n AS encounter, judged_in, received_on, claim_id, frequency, prescription_key,
       payer_claim_id, start_date, visit_of(member_id, start_date, billing_npi, prescription_key) AS visit,
       -- A table with no frequency codes marks a replacement by its type of bill alone. It may hold
       -- only the final version of a stay, so such a claim needs no original. Nor does a corrected
       -- claim (frequency 6) that names none.
       frequency = '1' AND coalesce(kind = 'table' AND bill_type LIKE '__7'
           OR list_contains(other_codes, 'frequency:corrected'), false) AS may_replace,
       CASE WHEN frequency <> '8' AND NOT coalesce(list_has_any(failed_edits, ['missing', 'malformed']), false)
            THEN md5(concat(member_id, '|', claim_type, '|', billing_npi, '|', start_date, '|',
                            end_date, '|', print))::UUID END AS fingerprint,
       failed_edits, failed_edits IS NOT NULL AS failed,
       -- How a replacement or void names its original. An NCPDP reversal does so by prescription.
       CASE WHEN frequency <> '1' THEN coalesce(original_claim_id,
                if(kind = 'NCPDP' AND frequency = '8', NULL, claim_id)) END AS original_id,
       CASE WHEN frequency <> '1' AND original_claim_id IS NULL
            THEN prescription_key END AS original_prescription,
       CASE WHEN frequency <> '1' AND length(original_claim_id) = 19
            THEN prefixes.first_encounter + try_cast(original_claim_id[13:] AS INTEGER)
       END AS original_encounter
FROM claims
JOIN units USING (unit)
JOIN unit_files USING (unit)
LEFT JOIN line_prints USING (n)
LEFT JOIN failures USING (n)
LEFT JOIN prefixes ON prefixes.prefix = upper(original_claim_id[:12]);

-- if corrections
CREATE TABLE plan_numbers_named AS
SELECT unnest([original_id, payer_claim_id]) AS payer_claim_id FROM sendings WHERE frequency <> '1';
-- end

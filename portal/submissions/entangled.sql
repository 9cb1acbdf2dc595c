-- Find the few claims whose outcome depends on another claim, in this file or an earlier one.

-- What makes two claims exact duplicates. Lines are hashed and summed, so their order is no matter.
-- Stored fingerprints are compared with new ones: changing this takes a new store format.
CREATE TABLE sendings AS
WITH line_prints AS (
    SELECT n, sum(md5_number_lower(concat(
               start_date, '|', end_date, '|', rendering_npi, '|', revenue_code, '|', hcpcs, '|',
               array_to_string(list_sort(modifiers), ','), '|', units, '|',
               array_to_string(list_sort(teeth), ','), '|', array_to_string(list_sort(surfaces), ''), '|',
               ndc, '|', rx_number))) AS print
    FROM lines GROUP BY n
)
SELECT n, $first_encounter::BIGINT + n AS encounter, claim_id, frequency, prescription_key,
       payer_claim_id, member_id, claim_type, start_date,
       -- A table with no frequency codes marks a replacement by its type of bill alone. It may hold
       -- only the final version of a stay, so such a claim needs no original.
       kind = 'table' AND coalesce(bill_type LIKE '__7', false) AS may_replace,
       CASE WHEN frequency <> '8' AND n NOT IN (
                     SELECT n FROM faults WHERE edit IN ('missing', 'malformed'))
            THEN md5(concat(member_id, '|', claim_type, '|', billing_npi, '|', start_date, '|',
                            end_date, '|', print))::UUID END AS fingerprint,
       n IN (SELECT n FROM faults JOIN severities USING (edit) WHERE critical) AS failed,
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
LEFT JOIN line_prints USING (n)
LEFT JOIN prefixes ON prefixes.prefix = upper(original_claim_id[:12]);

CREATE TABLE touched AS
SELECT chain, claim_id, fingerprint FROM received
WHERE claim_id IN (SELECT claim_id FROM sendings UNION ALL SELECT original_id FROM sendings)
UNION ALL
SELECT chain, claim_id, fingerprint FROM received SEMI JOIN sendings USING (fingerprint)
UNION ALL
SELECT chain, claim_id, fingerprint FROM received r
SEMI JOIN (FROM sendings WHERE original_id IS NOT NULL) s ON r.payer_claim_id = s.original_id
UNION ALL
SELECT chain, claim_id, fingerprint FROM received r
SEMI JOIN (FROM sendings WHERE original_encounter IS NOT NULL) s ON r.encounter = s.original_encounter
UNION ALL
SELECT chain, claim_id, fingerprint FROM received r
SEMI JOIN (FROM sendings WHERE original_prescription IS NOT NULL) s
  ON r.prescription_key = s.original_prescription;

CREATE TABLE entangled AS
SELECT * FROM sendings
WHERE frequency <> '1'
   OR claim_id IN (SELECT claim_id FROM touched UNION ALL SELECT original_id FROM sendings
                   UNION ALL SELECT claim_id FROM sendings GROUP BY ALL HAVING count(*) > 1)
   OR fingerprint IN (SELECT fingerprint FROM touched
                      UNION ALL SELECT fingerprint FROM sendings GROUP BY ALL HAVING count(*) > 1)
   OR payer_claim_id IN (SELECT original_id FROM sendings)
   OR prescription_key IN (SELECT original_prescription FROM sendings);

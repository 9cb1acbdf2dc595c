-- Decide whether a change of frequency within one claim id starts a new claim.
UPDATE row_keys SET purpose = decided.purpose
FROM (
    WITH concerned AS (
        SELECT position, k.claim_id, number, purpose, bill_type_code,
               concat(revenue_center_code, '|', hcpcs_code, '|', ndc_code) AS service,
               frequency_code IS NULL AND original_claim_id IS NULL AS is_unmarked
        FROM (FROM row_keys SEMI JOIN (FROM row_keys WHERE has_frequency) USING (claim_id)) k
        JOIN key_cells USING (position)
    ),
    compared AS (
        SELECT *, number IS NOT NULL AND count(*) OVER (PARTITION BY claim_id, number) = 1 AS is_once,
               first_value(purpose) OVER (PARTITION BY claim_id ORDER BY number) AS first_purpose,
               service = '||' OR purpose <> min(purpose) OVER (PARTITION BY claim_id, service)
                   AS repeats_a_service
        FROM concerned
    )
    SELECT position, CASE
        -- Lines that are numbered straight through are one claim, if only the first gives the
        -- frequency or if each is a different service. Should they disagree, the claim fails.
        WHEN bool_and(is_once) OVER claim
         AND (bool_and(is_unmarked OR purpose = first_purpose) OVER claim
              OR NOT bool_or(repeats_a_service) OVER claim) THEN first_purpose
        -- With no line numbers, only the last digit of the type of bill tells a stay's bills apart.
        WHEN number IS NULL THEN concat(purpose, '|', last_value(bill_type_code[3] IGNORE NULLS)
                                                      OVER (claim ORDER BY position))
        ELSE purpose END AS purpose
    FROM compared
    WINDOW claim AS (PARTITION BY claim_id)
) decided
WHERE row_keys.position = decided.position;

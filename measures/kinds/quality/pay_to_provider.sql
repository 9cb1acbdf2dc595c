-- One row for each claim, but for those on which every line that counts has an excluded code.
WITH listed AS (
    SELECT encounter, count(*) AS line_count FROM {lines}
    WHERE hcpcs IN (FROM {codes}) AND claim_start_date BETWEEN $start AND $end
    GROUP BY encounter
),
excluded AS (
    SELECT encounter FROM {lines} JOIN listed USING (encounter)
    WHERE claim_start_date BETWEEN $start AND $end
    GROUP BY encounter, line_count HAVING count(*) = line_count
),
registered AS (
    SELECT id, CASE
        WHEN list_contains(entity_types, 'pseudo') THEN 'A pseudo number'
        WHEN list_contains(provider_types, $plan_provider_type) THEN 'A plan''s own number'
        ELSE 'Valid' END AS standing
    FROM {providers}
),
judged AS (
    SELECT encounter, day, billing_npi AS provider, CASE
        WHEN billing_npi IS NULL THEN 'No provider is named'
        ELSE coalesce(standing, 'Not in the state''s provider file') END AS verdict
    FROM ({counted}) ANTI JOIN excluded USING (encounter)
    LEFT JOIN registered ON id = billing_npi
)
SELECT '' AS stratum, verdict = 'Valid' AS numerator, 1 AS denominator, * FROM judged

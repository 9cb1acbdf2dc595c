-- One row for each line with a listed code. A line that names no treating provider carries the
-- pay-to provider in that place.
WITH listed AS (
    SELECT encounter, line, hcpcs, rendering_npi AS provider FROM {lines}
    WHERE hcpcs IN (FROM {codes}) AND claim_start_date BETWEEN $start AND $end
      AND (len($without_modifiers::VARCHAR[]) = 0
           OR NOT coalesce(list_has_any(modifiers, $without_modifiers::VARCHAR[]), false))
),
registered AS (
    SELECT id, CASE
        WHEN list_contains(entity_types, 'pseudo') THEN 'A pseudo number'
        WHEN list_contains(provider_types, $plan_provider_type) THEN 'A plan''s own number'
        WHEN list_contains(entity_types, 'consolidated') THEN 'A consolidated number'
        WHEN list_contains(entity_types, 'group') THEN 'A group, not an individual'
        WHEN NOT list_contains(provider_types, $provider_type::VARCHAR) THEN 'Another type of provider'
        ELSE 'Valid' END AS standing
    FROM {providers}
),
judged AS (
    SELECT encounter, line, hcpcs, day, provider, CASE
        WHEN claim_type <> 'professional' THEN 'Not on a professional claim'
        WHEN provider IS NULL THEN 'No provider is named'
        WHEN $apart_from_pay_to AND provider = billing_npi THEN 'Blank, or the same as the pay-to provider'
        ELSE coalesce(standing, 'Not in the state''s provider file') END AS verdict
    FROM listed JOIN ({counted}) USING (encounter) LEFT JOIN registered ON id = provider
)
SELECT '' AS stratum, verdict = 'Valid' AS numerator, 1 AS denominator, * FROM judged

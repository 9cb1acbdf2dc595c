-- The adjustment reasons of what was not paid. `line` is null for a reason on the whole claim.
WITH reasons AS (
    SELECT encounter, line, unnest(adjustments) AS adjustment FROM received_lines
    WHERE claim_start_date BETWEEN $start AND $end AND coalesce(paid, 0) = 0
    UNION ALL
    SELECT encounter, NULL, unnest(adjustments) FROM received
    WHERE start_date BETWEEN $start AND $end AND coalesce(paid, 0) = 0
)
SELECT encounter, line, split_part(adjustment, ':', 2) AS code FROM reasons

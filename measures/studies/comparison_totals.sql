-- A row for each claim type, and a last one, with no type, for them all.
SELECT claim_type,
       count(*) AS claims,
       count(*) FILTER (found <> 'surplus') AS in_extract,
       count(*) FILTER (found <> 'omission') AS in_encounters,
       count(*) FILTER (found = 'matched') AS matched,
       count(*) FILTER (agrees) AS agreeing,
       count(*) FILTER (found = 'omission') AS omissions,
       count(*) FILTER (found = 'surplus') AS surplus,
       count(*) FILTER (payment_differs) AS payment_differences,
       count(*) FILTER (provider_differs) AS provider_differences,
       coalesce(sum(plan_paid), 0)::VARCHAR AS extract_paid,
       coalesce(sum(state_paid), 0)::VARCHAR AS encounters_paid,
       coalesce(sum(plan_paid) FILTER (found = 'omission'), 0)::VARCHAR AS omissions_paid,
       coalesce(sum(state_paid) FILTER (found = 'surplus'), 0)::VARCHAR AS surplus_paid,
       coalesce(sum(difference), 0)::VARCHAR AS net_difference
FROM compared
GROUP BY ROLLUP (claim_type)
ORDER BY claim_type NULLS LAST

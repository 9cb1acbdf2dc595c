-- One row for each NPI in the state's provider file. A file that leaves out a whole column, or a
-- provider's entity type, is not held against the plan.
WITH numbered AS (
    SELECT npi, entity_type, medicaid_id IS NOT NULL OR count(medicaid_id) OVER () = 0 AS numbered
    FROM providers
)
SELECT npi, bool_or(numbered) AS numbered,
       bool_or(numbered AND coalesce(entity_type, 'individual') = 'individual') AS individual
FROM numbered WHERE npi IS NOT NULL GROUP BY npi

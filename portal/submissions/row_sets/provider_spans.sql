-- When each NPI and Medicaid id was enrolled with the state. A provider none of whose rows has a
-- date has no `first_day`. `spans` is there only where the first and last days do not say it all.
WITH dated AS (
    SELECT DISTINCT unnest([npi, medicaid_id]) AS provider,
           if(coalesce(enrollment_start_date, enrollment_end_date) IS NULL, NULL,
              [coalesce(enrollment_start_date, DATE '0001-01-01'),
               coalesce(enrollment_end_date, DATE '9999-12-31')]) AS days
    FROM providers
)
SELECT provider, min(days[1]) AS first_day, max(days[2]) AS last_day,
       if(count(days) > 1, list(days), NULL) AS spans
FROM dated WHERE provider IS NOT NULL GROUP BY provider

-- A claim starts a new stay unless it begins too soon after the latest discharge before it.
WITH spaced AS (
    SELECT encounter, member_id, day, last_day, admission_date,
           day - max(last_day) OVER earlier AS days_apart
    FROM {claims}
    WINDOW earlier AS (PARTITION BY member_id ORDER BY day, encounter
                       ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
),
numbered AS (
    SELECT *, count(*) FILTER (days_apart >= $under_days_apart)
                  OVER (PARTITION BY member_id ORDER BY day, encounter) AS stay
    FROM spaced
)
SELECT member_id, min(day) AS admitted, max(last_day) AS discharged,
       -- Earlier than `admitted` where the first bill is for a later part of the stay.
       least(min(day), arg_min_null(admission_date, (day, encounter))) AS in_hospital_since,
       arg_min(encounter, (day, encounter)) AS encounter,
       arg_max(encounter, (last_day, day, encounter)) AS last_encounter,
       list(encounter) AS encounters, count(*) AS claims
FROM numbered GROUP BY member_id, stay

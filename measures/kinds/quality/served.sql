-- One row for each eligible member. Care from outside the plan counts, and is not described.
WITH in_plan AS (
    SELECT member_id, min(day) AS day, arg_min(encounter, (day, encounter)) AS encounter
    FROM {own} JOIN {eligible} USING (member_id) WHERE day BETWEEN opens AND closes
    GROUP BY member_id
),
outside AS (
    SELECT DISTINCT member_id, true AS served_outside
    FROM {outside} JOIN {eligible} USING (member_id) WHERE day BETWEEN opens AND closes
)
SELECT '' AS stratum, encounter IS NOT NULL OR served_outside IS NOT NULL AS numerator,
       1 AS denominator, member_id, birth_date, age, closes, day, encounter,
       CASE WHEN encounter IS NOT NULL THEN 'Yes'
            WHEN served_outside THEN 'Yes, by the state''s other records' ELSE 'No' END AS verdict
FROM {eligible} LEFT JOIN in_plan USING (member_id) LEFT JOIN outside USING (member_id)

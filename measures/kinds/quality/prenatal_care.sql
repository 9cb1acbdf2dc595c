-- One row for each delivery. A visit is timely in the first trimester or, for a member who joined
-- after the pregnancy began, soon enough after she joined.
WITH events AS (
    SELECT member_id, admitted AS day, encounter FROM {deliveries}
    WHERE admitted > $through::DATE - INTERVAL 1 YEAR AND admitted <= $through
),
deliveries AS ({enrolled}),
timely AS (
    SELECT d.encounter, min(v.day) AS cared_on
    FROM deliveries d JOIN {visits} v USING (member_id)
    WHERE v.day >= d.day - $opens::INTEGER AND v.day < d.day
      AND v.day <= greatest(d.day - $closes::INTEGER, enrolled_on + $within::INTEGER)
    GROUP BY d.encounter
)
SELECT '' AS stratum, cared_on IS NOT NULL AS numerator, 1 AS denominator,
       member_id, day, encounter, cared_on,
       if(cared_on IS NULL, 'No timely visit', 'Timely visit') AS verdict
FROM deliveries LEFT JOIN timely USING (encounter)

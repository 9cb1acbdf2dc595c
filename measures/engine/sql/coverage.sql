-- The enrollment of members with several spans, as stretches that do not overlap. Where spans do
-- overlap, the one that started last is in force.
WITH spans AS (
    FROM {spans} WHERE one_of_several
),
turning_points AS (
    SELECT DISTINCT member_id, unnest([start_date, least(end_date, $end) + 1]) AS day FROM spans
),
stretches AS (
    SELECT member_id, day, lead(day) OVER (PARTITION BY member_id ORDER BY day) - 1 AS last_day
    FROM turning_points
)
SELECT t.member_id, day AS start_date, last_day AS end_date,
       arg_max_null(population, (s.start_date, s.end_date, seq)) AS population
FROM stretches t JOIN spans s ON s.member_id = t.member_id AND day BETWEEN s.start_date AND s.end_date
WHERE last_day IS NOT NULL
GROUP BY t.member_id, day, last_day

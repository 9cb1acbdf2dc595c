-- The enrollment spans that touch the dates. Most members have one, and are read from it alone.
WITH touching AS NOT MATERIALIZED (
    FROM enrollment WHERE start_date <= $end AND end_date >= $start
)
SELECT member_id, start_date, end_date, population, gender, seq,
       member_id IN (SELECT member_id FROM touching GROUP BY member_id HAVING count(*) > 1)
           AS one_of_several
FROM touching

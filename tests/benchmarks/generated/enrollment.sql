-- Of a hundred members, five join in the period, three leave, and ten change population.
WITH members AS (
    SELECT n, member_id($code, n) AS member_id, born(n, $start) AS birth_date, gender_of(n) AS gender,
           pick(n, 42, 100) AS lot, $start::DATE + pick(n, 43, $days)::INTEGER AS day,
           pick(n, 44, len($populations)) AS place
    FROM range($members) t(n)
)
SELECT member_id, birth_date, gender, $populations[place + 1] AS population, n AS seq,
       if(lot < 5, day, $start::DATE - 366 - pick(n, 45, 700)::INTEGER) AS start_date,
       if(lot BETWEEN 5 AND 7, day, DATE '9999-12-31') AS end_date
FROM members
UNION ALL
SELECT member_id, birth_date, gender, $populations[len($populations) - place], $members + n, day,
       DATE '9999-12-31'
FROM members WHERE lot >= 90

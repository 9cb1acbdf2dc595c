-- A member with several spans counts once for each month with any enrolled day, under the month's
-- latest span.
SELECT member_id, month, arg_max_null(population, (start_date, end_date, seq)) AS population,
       arg_max(gender, (start_date, end_date, seq)) AS gender
FROM {touched} WHERE one_of_several
GROUP BY member_id, month

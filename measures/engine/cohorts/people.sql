-- Age on the last day of a month, when everyone born in that month has had their day. A member
-- with no birth date passes only a limit that starts at 0.
SELECT *, date_diff('month', birth_date, $end::DATE) // $months_a_unit AS age
FROM {known}
WHERE coalesce(age, 0) BETWEEN $youngest AND $oldest

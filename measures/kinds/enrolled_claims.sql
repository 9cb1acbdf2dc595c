-- Each claim takes the population in force on its date of service, which is its first date. It does
-- not count if the member's enrollment has since been taken back.
SELECT m.*, population
FROM {matched} m
JOIN {coverage} c ON c.member_id = m.member_id AND m.start_date BETWEEN c.start_date AND c.end_date

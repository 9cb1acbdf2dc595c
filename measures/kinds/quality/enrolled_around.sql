-- Those `events` whose member is of the age, and enrolled without a break on both sides of the day.
SELECT v.*, e.start_date AS enrolled_on
FROM events v SEMI JOIN {people} USING (member_id)
JOIN {unbroken} e ON e.member_id = v.member_id
 AND e.start_date <= day - $before::INTEGER AND e.end_date >= day + $after::INTEGER

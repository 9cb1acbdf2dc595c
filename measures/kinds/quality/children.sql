-- Children who were of the age on the last day of a month in which they were enrolled.
SELECT DISTINCT member_id, birth_date, age,
       (birth_date + to_months($youngest::INTEGER))::DATE AS opens,
       least((birth_date + to_months($oldest::INTEGER))::DATE, $end::DATE) AS closes
FROM {months} JOIN {people} USING (member_id)
WHERE date_diff('month', birth_date, month) BETWEEN $youngest AND $oldest
  AND (len($populations::VARCHAR[]) = 0 OR list_contains($populations, population))

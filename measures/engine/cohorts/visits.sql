-- One row for each counted claim of a service, each day on which a line gave it, and each provider
-- of such a line. A claim that is of the service as a whole takes its first date.
SELECT DISTINCT encounter, member_id, claim_type, coalesce(line_day, start_date) AS day, line_provider
FROM {matches}

-- The claims received within the dates that repeat an earlier encounter that is still live: the same
-- member, provider, date and services. Ids, prescription numbers, amounts and diagnoses are left out of
-- the comparison, because a file that is sent again may have new ones. A copy counts whether it was
-- accepted or not. A paid claim does not repeat a denied one.
WITH claims AS NOT MATERIALIZED (
    FROM encounters
    WHERE member_id IS NOT NULL AND received_on <= $end
      AND (standing = 'live' OR frequency = '1' AND standing IN ('pended', 'rejected'))
),
days AS (SELECT DISTINCT start_date FROM received WHERE received_on BETWEEN $start AND $end),
lines AS (
    SELECT encounter, sum(hash(hcpcs, ndc, revenue_code, modifiers, teeth) >> 16)::BIGINT AS services
    FROM received_lines WHERE claim_start_date IN (FROM days) GROUP BY encounter
),
keyed AS MATERIALIZED (
    SELECT encounter, chain, standing = 'live' AS is_live,
           hash(member_id, claim_type, start_date, billing_npi, status IS NOT DISTINCT FROM 'denied', services) AS key
    FROM claims LEFT JOIN lines USING (encounter) WHERE start_date IN (FROM days)
),
firsts AS (
    SELECT key, min(chain) FILTER (is_live) AS repeats FROM keyed GROUP BY key HAVING count(*) > 1
),
copies AS (SELECT encounter, repeats FROM keyed JOIN firsts USING (key) WHERE chain > repeats)
SELECT encounter, repeats, claim_id, member_id, claim_type, billing_npi, billing_name, start_date,
       received_on, standing
FROM claims JOIN copies USING (encounter)
WHERE received_on >= $start

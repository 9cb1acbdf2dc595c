-- Give every member and every encounter a ticket, the SHA-256 of the seed and its id. The lowest
-- tickets are the sample, so anyone with the seed can draw it again, with any tool.

-- A pended encounter was submitted. It stands for its chain unless an accepted one does.
CREATE TABLE reported AS
SELECT encounter, claim_id, member_id, start_date, billing_npi, standing = 'live' AS accepted,
       concat_ws(' ', first_name, last_name) AS member_name
FROM (FROM encounters WHERE standing IN ('live', 'pended') AND frequency <> '8'
      QUALIFY row_number() OVER (PARTITION BY chain ORDER BY standing <> 'live', encounter DESC) = 1)
WHERE claim_type IN $claim_types AND start_date BETWEEN $start AND $end;

CREATE TABLE frame AS
WITH tickets AS (
    SELECT DISTINCT 'omission' AS sample, member_id, NULL AS claim_id, NULL::BIGINT AS encounter,
           sha256($seed || ':' || member_id) AS ticket
    FROM enrollment WHERE start_date <= $end AND end_date >= $start
    UNION ALL
    SELECT 'accuracy', member_id, claim_id, encounter,
           sha256($seed || ':' || member_id || ':' || claim_id)
    FROM reported WHERE accepted
)
SELECT *, row_number() OVER (PARTITION BY sample ORDER BY ticket, encounter)
              <= if(sample = 'omission', $members, $encounters) AS drawn
FROM tickets;

-- For omissions the auditor looks for all of a member's encounters; for accuracy, the drawn ones.
CREATE VIEW to_look_for AS
SELECT member_id, encounter, claim_id, member_name, for_accuracy,
       list({date: coalesce(l.start_date, r.start_date), provider: coalesce(rendering_npi, billing_npi),
             procedure: hcpcs, tooth: array_to_string(teeth, ' '),
             surface: array_to_string(surfaces, ''), units: units, charge: charge}
            ORDER BY line) AS lines
FROM (SELECT *, encounter IN (SELECT encounter FROM frame WHERE drawn AND sample = 'accuracy')
                    AS for_accuracy
      FROM reported
      WHERE for_accuracy OR member_id IN (SELECT member_id FROM frame WHERE drawn AND sample = 'omission')) r
LEFT JOIN received_lines l USING (encounter)
GROUP BY member_id, encounter, claim_id, member_name, for_accuracy
ORDER BY min(r.start_date), encounter;

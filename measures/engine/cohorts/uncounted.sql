-- Claims that do not count, whatever their lines say. A void or a replacement that came after the
-- cut-off changes nothing, which is why the store's own `live` will not do.
WITH unusual AS MATERIALIZED (
    SELECT encounter, chain, outcome = 'accepted' AND received_on <= $received_by AS in_time,
           start_date BETWEEN $start AND $end AND (NOT in_time OR frequency = '8') AS is_out
    FROM received WHERE is_out OR chain <> encounter
),
amendments AS (
    SELECT encounter, chain, max(encounter) OVER (PARTITION BY chain) AS latest
    FROM unusual WHERE chain <> encounter AND in_time
)
SELECT encounter FROM unusual WHERE is_out
UNION ALL
SELECT if(encounter < latest, encounter, chain) FROM amendments

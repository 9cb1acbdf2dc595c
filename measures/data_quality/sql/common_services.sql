-- The services that plans often subcontract, and the main kinds of facility care, for care since
-- $start. They are watched beside the rulebook's own, and need only be the same from month to month.
SELECT encounter, CASE
        WHEN hcpcs BETWEEN 'A0021' AND 'A0999' OR hcpcs BETWEEN 'T2001' AND 'T2007' THEN 'transportation'
        WHEN hcpcs BETWEEN '92002' AND '92499' OR hcpcs BETWEEN 'V2020' AND 'V2799' THEN 'vision'
        WHEN hcpcs BETWEEN '90785' AND '90899' OR hcpcs BETWEEN 'H0001' AND 'H2037' THEN 'behavioral_health'
        WHEN hcpcs BETWEEN '80047' AND '89398' THEN 'laboratory'
        WHEN hcpcs BETWEEN '70010' AND '79999' THEN 'radiology'
        WHEN hcpcs BETWEEN 'E0100' AND 'E8002' OR hcpcs BETWEEN 'K0001' AND 'K0900' THEN 'dme'
        WHEN hcpcs BETWEEN 'T1019' AND 'T1022' OR hcpcs BETWEEN 'S5120' AND 'S5136' THEN 'personal_care'
        WHEN hcpcs BETWEEN '99281' AND '99285' THEN 'emergency'
    END AS service
FROM received_lines
WHERE claim_start_date >= $start AND service IS NOT NULL
UNION ALL
SELECT encounter, CASE left(right(bill_type, 3), 2)
        WHEN '11' THEN 'inpatient' WHEN '21' THEN 'nursing_facility' END AS service
FROM received
WHERE start_date >= $start AND service IS NOT NULL

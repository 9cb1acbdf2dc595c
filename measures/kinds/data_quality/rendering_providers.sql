-- One row for each procedure line of a live professional claim, by the line's own date of service.
-- The stored line already has its provider: its own, or else the claim's, or else the billing one.
WITH procedures AS (
    SELECT encounter, line, start_date, hcpcs, rendering_npi, rendering_source
    FROM received_lines
    SEMI JOIN (SELECT encounter FROM live WHERE claim_type = 'professional') USING (encounter)
    ANTI JOIN {excluded} x ON x.code = hcpcs
    WHERE claim_type = 'professional' AND start_date BETWEEN $start AND $end
),
judged AS (
    SELECT procedures.*, CASE
               WHEN rendering_npi IS NULL THEN 'No provider is named'
               WHEN p.npi IS NULL THEN 'Not in the provider file'
               -- A billing provider that stands in for the renderer need only be in the file.
               WHEN rendering_source = 'billing' THEN NULL
               WHEN NOT p.numbered THEN 'No Medicaid or reporting number'
               WHEN NOT p.individual THEN 'Not an individual'
           END AS fault
    FROM procedures LEFT JOIN {known} p ON p.npi = rendering_npi
)
SELECT '' AS stratum, fault IS NOT NULL AS numerator, 1 AS denominator, *,
       CASE rendering_source WHEN 'line' THEN 'The line' WHEN 'claim' THEN 'The claim'
                             WHEN 'billing' THEN 'The billing provider' END AS taken_from
FROM judged

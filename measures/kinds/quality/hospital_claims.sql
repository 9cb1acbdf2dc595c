-- Inpatient claims, but for those billed by a provider that the state's file shows is no hospital.
WITH not_hospitals AS (
    SELECT id AS billing_npi FROM {providers}
    WHERE len($types::VARCHAR[]) > 0 AND len(provider_types) > 0
      AND NOT list_has_any(provider_types || entity_types, $types::VARCHAR[])
)
FROM {claims} ANTI JOIN {left_out} USING (encounter) ANTI JOIN not_hospitals USING (billing_npi)

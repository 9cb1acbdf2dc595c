-- The providers whose own volume changed the most. `weights` turns a provider's encounters in the
-- baseline's months into those to expect of it, and picks out those of the months that changed.
WITH by_lag AS (
    SELECT provider, month, date_diff('month', month, arrived_on) AS lag, sum(encounters) AS encounters
    FROM of_series GROUP BY ALL
),
compared AS (
    SELECT provider, sum(encounters * to_expected) AS expected,
           sum(encounters * to_observed)::BIGINT AS observed
    FROM by_lag JOIN weights USING (month) WHERE lag <= last_lag GROUP BY provider
),
changed AS (
    SELECT *, $way * (observed - expected) AS change FROM compared
    WHERE change >= greatest(2 * sqrt(expected), $least * expected, 2)
),
latest AS (
    SELECT provider, min(name) AS name, max(served_on) AS last_served, max(arrived_on) AS last_received
    FROM of_series GROUP BY provider
)
SELECT provider AS npi, name, round(expected)::BIGINT AS expected, observed, last_served, last_received, change
FROM changed JOIN latest USING (provider)
ORDER BY change DESC, provider

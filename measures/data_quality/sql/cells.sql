-- `arrivals` by month and lag. Only the large providers are told apart.
WITH large AS (
    SELECT provider, min(name) AS name FROM arrivals WHERE length(provider) BETWEEN 1 AND 80
    GROUP BY provider HAVING sum(encounters) >= $fewest
    ORDER BY sum(encounters) DESC, provider LIMIT $providers
)
SELECT claim_type, services, large.provider, large.name,
       date_diff('month', $start::DATE, month) AS month, date_diff('month', month, arrived_on) AS lag,
       sum(encounters)::BIGINT AS encounters,
       sum(if(isodow(served_on) > 5 OR served_on IN $holidays::DATE[], encounters, 0))::BIGINT AS on_days_off
FROM arrivals LEFT JOIN large USING (provider)
GROUP BY ALL

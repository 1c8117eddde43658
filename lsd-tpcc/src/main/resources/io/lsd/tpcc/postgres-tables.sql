-- The nine tables and their first rows. Money is in cents, and rates are in hundredths of a percent.
-- Tables whose rows change leave room in each page, so that an update touches no index.

CREATE FUNCTION uniform(low int, high int) RETURNS int LANGUAGE sql
  RETURN low + trunc(random() * (high - low + 1))::int;

CREATE FUNCTION filler(size int) RETURNS text LANGUAGE sql
  RETURN rpad('', size, md5(random()::text));

CREATE FUNCTION last_name(number int) RETURNS text LANGUAGE sql
  RETURN (SELECT s[number / 100 + 1] || s[number / 10 % 10 + 1] || s[number % 10 + 1]
          FROM string_to_array('BAR OUGHT ABLE PRI PRES ESE ANTI CALLY ATION EING', ' ') AS s);

CREATE TABLE warehouse (
  w_id int, w_ytd bigint, w_tax int, w_name text, w_address text) WITH (fillfactor = 10);
CREATE TABLE district (
  d_w_id int, d_id int, d_ytd bigint, d_next_o_id int, d_tax int, d_name text, d_address text)
  WITH (fillfactor = 10);
CREATE TABLE customer (
  c_w_id int, c_d_id int, c_id int, c_discount int, c_balance bigint, c_ytd_payment bigint,
  c_payment_cnt int, c_delivery_cnt int, c_credit text, c_last text, c_first text,
  c_address text, c_data text) WITH (fillfactor = 80);
CREATE TABLE history (
  h_c_w_id int, h_c_d_id int, h_c_id int, h_w_id int, h_d_id int, h_amount int,
  h_date timestamptz, h_data text);
CREATE TABLE item (i_id int, i_price int, i_name text, i_data text);
CREATE TABLE stock (
  s_w_id int, s_i_id int, s_quantity int, s_ytd int, s_order_cnt int, s_remote_cnt int,
  s_dist text, s_data text) WITH (fillfactor = 80);
CREATE TABLE orders (
  o_w_id int, o_d_id int, o_id int, o_c_id int, o_carrier_id int, o_ol_cnt int,
  o_entry_d timestamptz) WITH (fillfactor = 90);
CREATE TABLE new_order (no_w_id int, no_d_id int, no_o_id int);
CREATE TABLE order_line (
  ol_w_id int, ol_d_id int, ol_o_id int, ol_number int, ol_i_id int, ol_supply_w_id int,
  ol_quantity int, ol_amount int, ol_delivery_d timestamptz, ol_dist_info text)
  WITH (fillfactor = 80);

INSERT INTO warehouse
  SELECT w, 10 * 1000 * {customers}, uniform(0, 2000), filler(8), filler(56)
  FROM generate_series(1, {warehouses}) AS w;
INSERT INTO district
  SELECT w_id, d, 1000 * {customers}, {customers} + 1, uniform(0, 2000), filler(8), filler(56)
  FROM warehouse, generate_series(1, 10) AS d;
INSERT INTO customer
  SELECT d_w_id, d_id, c, uniform(0, 5000), -1000, 1000, 1, 0,
    CASE uniform(1, 10) WHEN 1 THEN 'BC' ELSE 'GC' END,
    last_name(CASE WHEN c <= {names} THEN c - 1
                   ELSE ((uniform(0, 255) | uniform(0, {names} - 1)) + {name_skew}) % {names} END),
    filler(uniform(8, 16)), filler(72), filler(uniform(300, 500))
  FROM district, generate_series(1, {customers}) AS c ORDER BY d_w_id, d_id, c;
INSERT INTO history
  SELECT c_w_id, c_d_id, c_id, c_w_id, c_d_id, 1000, now(), filler(18) FROM customer;
INSERT INTO item
  SELECT i, uniform(100, 10000), filler(uniform(14, 24)), filler(uniform(26, 50))
  FROM generate_series(1, {items}) AS i;
INSERT INTO stock
  SELECT w_id, i_id, uniform(10, 100), 0, 0, 0, filler(240), filler(uniform(26, 50))
  FROM warehouse, item;
INSERT INTO orders
  SELECT c_w_id, c_d_id, o, c_id, CASE WHEN o <= {delivered} THEN uniform(1, 10) END,
    uniform(5, 15), now()
  FROM (SELECT c_w_id, c_d_id, c_id,
          row_number() OVER (PARTITION BY c_w_id, c_d_id ORDER BY random()) AS o
        FROM customer) AS shuffled;
INSERT INTO new_order SELECT o_w_id, o_d_id, o_id FROM orders WHERE o_carrier_id IS NULL;
INSERT INTO order_line
  SELECT o_w_id, o_d_id, o_id, line, uniform(1, {items}), o_w_id, 5,
    CASE WHEN o_carrier_id IS NULL THEN uniform(1, 999999) ELSE 0 END,
    CASE WHEN o_carrier_id IS NOT NULL THEN o_entry_d END, filler(24)
  FROM orders, generate_series(1, o_ol_cnt) AS line;

ALTER TABLE warehouse ADD PRIMARY KEY (w_id);
ALTER TABLE district ADD PRIMARY KEY (d_w_id, d_id);
ALTER TABLE customer ADD PRIMARY KEY (c_w_id, c_d_id, c_id);
ALTER TABLE item ADD PRIMARY KEY (i_id);
ALTER TABLE stock ADD PRIMARY KEY (s_w_id, s_i_id);
ALTER TABLE orders ADD PRIMARY KEY (o_w_id, o_d_id, o_id);
ALTER TABLE new_order ADD PRIMARY KEY (no_w_id, no_d_id, no_o_id);
ALTER TABLE order_line ADD PRIMARY KEY (ol_w_id, ol_d_id, ol_o_id, ol_number);
CREATE INDEX customer_by_name ON customer (c_w_id, c_d_id, c_last, c_first);
CREATE INDEX orders_by_customer ON orders (o_w_id, o_d_id, o_c_id, o_id);

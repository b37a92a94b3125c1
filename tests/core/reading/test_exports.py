"""The headings of common exports and data sets, over invented order lines."""

import pytest

from tests.core.reading.shop import export, links, order_lines

LINES = order_lines()

# The header, a row, and the fields that are the user and the item.
SURE = {
    "shopify": (
        "Name,Email,Financial Status,Paid at,Accepts Marketing,Currency,Subtotal,Shipping,Total,"
        "Discount Amount,Created at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku,"
        "Lineitem taxable,Billing Name,Billing City,Vendor,Location,Id,Source,Tax 1 Value",
        "#{o},{email},paid,{when},no,EUR,{sum},4.90,{sum},0,{when},{q},{title},{price},{sku},"
        "true,{who},{city},Acme,,77{o},web,{noise}",
        "email sku",
    ),
    "woocommerce": (
        "Order Number,Order Status,Order Date,First Name (Billing),Email (Billing),SKU,Item #,"
        "Item Name,Quantity (- Refund),Item Cost",
        "{o},Completed,{when},Ann,{email},{sku},{line},{title},{q},{price}",
        "email sku",
    ),
    "amazon seller": (
        "order-id\torder-item-id\tpurchase-date\tbuyer-email\tbuyer-name\tsku\tproduct-name\t"
        "quantity-purchased\titem-price\tship-city",
        "{o}\t{key}\t{when}\t{email}\t{who}\t{sku}\t{title}\t{q}\t{sum}\t{city}",
        "email sku",
    ),
    "magento": (
        "item_id,order_id,customer_id,sku,name,weight,qty_ordered,qty_refunded,row_total",
        "{key},{o},{u},{sku},{title},{catno},{q},0,{sum}",
        "u sku",
    ),
    "instacart": (
        "order_id,product_id,add_to_cart_order,reordered,user_id,eval_set,order_number,order_dow,"
        "order_hour_of_day,days_since_prior_order,product_name,aisle_id,department_id",
        "{o},{i},{line},{flag},{u},prior,{dow},{dow},9,{dow},{title},{catno},{catno}",
        "u i",
    ),
    "olist": (
        "order_id,order_item_id,product_id,seller_id,price,freight_value,customer_id,"
        "order_purchase_timestamp,customer_unique_id,customer_zip_code_prefix,payment_installments,"
        "product_category_name,product_photos_qty",
        "o{o},{line},{sku},s{catno},{price},{noise},c{o},{when},{u},{age},{dow},{cat},{catno}",
        "u sku",
    ),
    "ta-feng": (
        "TRANSACTION_DT,CUSTOMER_ID,AGE_GROUP,PIN_CODE,PRODUCT_SUBCLASS,PRODUCT_ID,AMOUNT,ASSET,"
        "SALES_PRICE",
        "{day},{u},{age},115,{catno},{i},{q},{age},{sum}",
        "u i",
    ),
    "superstore": (
        "Row ID,Order ID,Order Date,Ship Date,Ship Mode,Customer ID,Customer Name,Segment,State,"
        "Product ID,Category,Product Name,Sales,Quantity,Discount,Profit",
        "{key},CA-{o},{day},{day},Standard,{u},{who},Consumer,{city},{sku},{cat},{title},{sum},{q},"
        "0.2,-{noise}",
        "u sku",
    ),
    "h&m": (
        "t_dat,customer_id,article_id,price,sales_channel_id",
        "{day},{u},{i},0.0{age},2",
        "u i",
    ),
    "dunnhumby": (
        "household_key,BASKET_ID,DAY,PRODUCT_ID,QUANTITY,SALES_VALUE,STORE_ID,RETAIL_DISC,WEEK_NO",
        "{u},{o},{dow},{i},{q},{sum},36{dow},-0.6,1",
        "u i",
    ),
    "groceries": ("Member_number,Date,itemDescription", "{u},{day},{title}", "u title"),
    "black friday": (
        "User_ID,Product_ID,Gender,Age,Occupation,Marital_Status,Product_Category_1,Purchase",
        "{u},{sku},F,{age},{age},0,{catno},{key}",
        "u sku",
    ),
    "square": (
        "Date,Time,Category,Item,Qty,SKU,Gross Sales,Transaction ID,Location,Customer ID,"
        "Customer Name,Event Type",
        "{day},10:00:00,{cat},{title},{q}.0,{sku},${sum},T{o},Main,{u},{who},Payment",
        "u title",
    ),
    "northwind": (
        "OrderID,CustomerID,EmployeeID,OrderDate,ShipVia,Freight,ProductID,UnitPrice,Quantity",
        "{o},{u},{dow},{day},{flag},{noise},{i},{price},{q}",
        "u i",
    ),
    "adventure works": (
        "SalesOrderNumber,SalesOrderLineNumber,ProductKey,CustomerKey,OrderQuantity,OrderDateKey",
        "SO{o},{line},{i},{u},{q},20240131",
        "u i",
    ),
    "library": (
        "Loan ID,Patron ID,Title,Author,Checkout Date,Due Date,Renewals,Branch",
        "{key},{u},{title},{cat},{day},{day},{flag},{city}",
        "u title",
    ),
    "courses": ("student_id,course_id,enrolled_at,cohort_year", "{u},{sku},{when},2024", "u sku"),
    "last.fm": ("userID\tartistID\tweight", "{u}\t{i}\t{plays}", "u i"),
    "last.fm 360K": ("", "h{u}\tm{i}\t{title}\t{plays}", None),
    "scrobbles": (
        "Username,Artist,Track,Album,Date",
        "{who},{cat},{title},{cat},{when}",
        "who title",
    ),
    "song triplets": ("", "{email}\t{sku}\t{plays}", "email sku"),
    "edges": ("source,target,weight", "{u},{i},{plays}", "u i"),
    "steam": (
        "steam_id,app_id,playtime_forever,playtime_2weeks",
        "{u},{i},{plays},0",
        "u i",
    ),
    "check-ins": ("", "{u}\t{when}\t{avg}17\t-{price}\t{i}", "u i"),
    "average rating": (
        "customer_id,product_id,quantity,avg_rating,rating_count",
        "{u},{i},{q},{avg},{age}",
        "u i",
    ),
    "german": (
        "Bestellnummer;Bestelldatum;Kundennummer;Pos;Artikelnummer;Bezeichnung;Menge;Einzelpreis",
        "{o};{day};{u};{line};{sku};{title};{q};1,99",
        "u sku",
    ),
    "french": (
        "N° commande;Date de commande;Code client;Référence produit;Désignation;Qté;Prix unitaire",
        "{o};{day};{u};{sku};{title};{q};{price}",
        "u sku",
    ),
    "spanish": (
        "id_pedido,fecha,id_cliente,nombre del producto,cantidad,precio_unitario,ciudad",
        "{o},{day},{u},{title},{q},{price},{city}",
        "u title",
    ),
    "portuguese": (
        "pedido,cod_produto,cod_cliente,qtde,valor_total",
        "{o},{i},{u},{q},{sum}",
        "u i",
    ),
    "dutch": ("Ordernummer,Klantnummer,Artikelcode,Aantal,Prijs", "{o},{u},{i},{q},{price}", "u i"),
    "russian": (
        "Номер заказа,Товар,Клиент,Количество,Цена",
        "{o},{title},{u},{q},{price}",
        "u title",
    ),
    "chinese": ("订单号,商品名称,用户ID,数量,单价", "{o},{title},{u},{q},{price}", "u title"),
    "japanese": ("注文番号,商品コード,顧客ID,数量,金額", "{o},{sku},{u},{q},{sum}", "u sku"),
    "e-mail by its look": ("ref,contact point,sku", "{o},{email},{sku}", "email sku"),
}
RATED = {
    "amazon reviews": (
        "marketplace\tcustomer_id\treview_id\tproduct_id\tproduct_parent\tproduct_title\t"
        "star_rating\thelpful_votes\ttotal_votes\tvine\tverified_purchase\treview_date",
        "US\t{u}\tR{key}\t{sku}\t{i}\t{title}\t{r}\t{flag}\t{dow}\tN\tY\t{day}",
        "u sku",
    ),
    "anime": ("username,anime_id,my_score,score,episodes", "{who},{i},{r},{avg},{catno}", "who i"),
    "recipes": ("ReviewId,RecipeId,AuthorId,AuthorName,Rating", "{key},{i},{u},{who},{r}", "u i"),
    "reviewed orders": (
        "order_id,customer_id,product_id,quantity,price,review_score",
        "{o},{u},{i},{q},{price},{r}",
        "u i",
    ),
}
# Read as given, with a doubt that names this flag.
DOUBTFUL = {
    "retailrocket": (
        "timestamp,visitorid,event,itemid,transactionid",
        "{t}000,{u},{event},{i},",
        "u i --keep",
    ),
    "rees46": (
        "event_time,event_type,product_id,category_id,brand,price,user_id,user_session",
        "{when} UTC,{event},{i},{catno},{cat},{price},{u},s{o}",
        "u i --keep",
    ),
    "tmall": ("user_id,item_id,behavior_type,item_category", "{u},{i},{q},{catno}", "u i --keep"),
    "taobao": ("", "{u},{i},{catno}00,{event},{t}", "u i --keep"),
    "statuses": ("order,customer,product,status", "{o},{u},{i},{status}", "u i --keep"),
    "orders alone": (
        "order_id,product_id,add_to_cart_order,reordered",
        "{o},{i},{line},{flag}",
        "o i --user-column",
    ),
    "bakery": ("Date,Time,Transaction,Item", "{day},09:58:11,{o},{title}", "o title --user-column"),
    "unknown language": ("pelaaja,peli", "{u},{title}", "u title --user-column"),
    "two kinds of person": ("user_id,customer_id,sku", "{u},{dow},{sku}", "u sku --user-column"),
    "product's rating": ("user,item,Rating", "{u},{i},{avg}", "u i --rating-column"),
    "returned or not": ("customer,sku,returned", "{u},{i},{flag}", "u i --keep"),
    "copies as items": ("patron,item_no,edition", "{u},{key},{sku}", "u key --item-column"),
    "unnamed buyer": ("", "{o},{sku},{price},{u}", "o sku --user-column"),
    "unnamed price": ("", "{u},{i},{noise}", "u i --rating-column"),
}
ONE_PERSON = {
    "netflix": ("Title,Date", "{title} {key},{day}"),
    "imdb": ("Const,Your Rating,Date Rated,Title,Title Type", "tt{key},{r},{day},F{key},{cat}"),
    "spotify": ("endTime,artistName,trackName,msPlayed", "{when},{cat},{title},{plays}"),
    "goodreads": ("Book Id,Title,Author,My Rating,Publisher", "{key},B{key},{who},{r},{city}"),
    "letterboxd": ("Date,Name,Year,Letterboxd URI,Rating", "{day},F{key},1999,http://x/{key},{r}"),
}


@pytest.mark.parametrize("name", [*SURE, *RATED])
def test_a_common_export_is_read_without_a_doubt(read, likes, name):
    header, template, fields = (SURE | RATED)[name]
    text = export(header, template, LINES)
    assert read(text).report.warnings == ()
    if fields is None:
        assert len(likes(text)) == len(links(LINES, "u", "i"))
    else:
        assert likes(text) == links(LINES, *fields.split(), rated=name in RATED)


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubt_names_its_flag(read, likes, name):
    header, template, expected = DOUBTFUL[name]
    user, item, flag = expected.split()
    text = export(header, template, LINES)
    assert likes(text) == links(LINES, user, item)
    assert [flag in warning for warning in read(text).report.warnings] == [True]


@pytest.mark.parametrize("name", ONE_PERSON)
def test_one_persons_export_is_told_what_comparing_needs(refusal, name):
    assert "needs many people" in refusal(export(*ONE_PERSON[name], LINES))

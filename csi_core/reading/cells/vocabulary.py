"""The words that headings are made of, without accents. Earlier words in each list are surer."""

KINDS = {
    "user": """user uid u reviewer customer cust member rater visitor client account profile person
        reader listener viewer player buyer shopper student subscriber respondent critic participant
        steam patron borrower purchaser household learner guest consumer contact usr benutzer nutzer
        kunde kunden kaufer leser mitglied utilisateur acheteur lecteur usuario cliente comprador
        socio utente gebruiker klant uzytkownik klient klienta zakaznik anvandare kund asiakas
        kullanıcı musteri pelanggan пользователь клиент клиента покупатель 用户 用戶 客户 顾客 会员
        买家 ユーザー 顧客 会員 사용자 고객 회원 partner session authorid source src from
        fromnode""",
    "item": """item iid i movie film product prod asin parentasin isbn book anime game app song
        track business recipe joke beer wine article sku stockcode ean upc gtin stock place venue
        restaurant hotel location poi video show series course content news post object artist album
        repo page gmap imdb tmdb mid pid work goods material bib variant listing artikel produkt
        buch produit livre producto produto pelicula articulo artigo libro livro filme prodotto
        articolo produktu towar vara tuote urun produk barang товар товара артикул фильм 物品
        商品 产品 电影 アイテム 상품 영화 choice target dst to tonode""",
    "order": """order invoice transaction basket receipt cart bill ticket purchase checkout loan txn
        trans tid bestellung bestell auftrag rechnung beleg bon commande facture pedido factura
        ordine fattura bestelling zamowienie zamowienia siparis заказ заказа чек 订单 注文 주문""",
    "rating": """rating stars star overall overallrating starrating reviewoverall score reviewscore
        bewertung sterne valoracion calificacion puntuacion avaliacao valutazione beoordeling ocena
        betyg оценка рейтинг 评分 評分 評価 평점 rate grade vote preference pref punkte note
        evaluation nota voto puan r liked like likes label clicked click recommended isrecommended
        recommend votedup thumbsup""",
    "amount": """plays playcount listens listencount scrobbles streams clicks views pageviews visits
        purchases hours playtime playtimeforever hoursplayed minutesplayed msplayed watchtime
        minuteswatched hourswatched secondswatched
        quantity qty quantities units pieces pcs menge anzahl stuck stuckzahl quantite qte cantidad
        unidades quantidade qtd qtde quantita aantal ilosc antal maara adet miktar jumlah количество
        数量 個数 수량 count cnt frequency freq times amount""",
    "number": "weight value",  # a rating or an amount, as the values show
    "time": """timestamp unixreviewtime unixtime unixtimestamp epoch datetime ts tstamp date time t
        ratedat rated updatedat dateupdated updated createdat created dateadded reviewtime when
        zeitstempel datum zeit fecha data horodatage horodateur marcatemporal tarih tanggal дата
        время 时间 时间戳 日期 日時 日付 날짜""",
    "event": """event action behavior behaviour interaction activity status state aktion ereignis
        statut etat estado evento accion stato статус 状态 行为""",
    "money": """price cost revenue sales spend spent subtotal total profit margin discount tax taxes
        vat fee fees freight payment paid refund gross net usd eur gbp salary income balance msrp
        preis betrag umsatz summe rabatt prix montant precio importe preco valor prezzo importo
        prijs bedrag cena pris fiyat tutar harga цена сумма 价格 金额 单价 価格 金額 単価 가격""",
    # Numbers about the user, the item or the occasion: never an ID, never a rating.
    "measure": """age year month week weekday dow day days hour minute quarter duration runtime
        length width height size lat latitude lon lng long longitude zip zipcode postcode postal pin
        index row line rank position pos sequence seq step verified helpful helpfulness
        gender sex birth birthday dob release released published publication signup registration
        registered joined inventory returned refunded cancelled canceled reordered version alter
        jahr plz edad ano annee""",
    # Groups that users or items belong to: no person, no rating, and an item only for want of one.
    "trait": """genre category subcategory class subclass department aisle tag type group segment
        brand color colour country city region province address street currency language channel
        device platform browser method comment remark text url uri link image kategorie land
        categorie categoria pays pais ville ciudad""",
}
FACETS = {
    "id": """id ids idx index no nr nummer number num code key ref reference uuid guid hash token
        barcode slug sk numero n codigo cod codice kod kodu номер код 编号 编码 号 番号 コード
        번호""",
    "name": """title titel titre titulo titolo name nom nombre nome naam nazwa namn adı nama login
        nickname handle название наименование имя 标题 名称 姓名 名 タイトル 이름 description desc
        bezeichnung beschreibung designation libelle descripcion descricao descrizione
        omschrijving""",
    "email": "email mail courriel correo 邮箱 メールアドレス",
}
# Without "id" these as often describe a rating's circumstances as name its user or item.
VAGUE = """session source src from account profile stock place location content news post object
    page work series show article artist album target to guest contact material variant"""
# These name a rating only if the values look like one.
UNSURE_RATINGS = KINDS["rating"][KINDS["rating"].index(" rate ") :]
UNSURE_TIMES = KINDS["time"][KINDS["time"].index(" t\n") :]
SUMMARIES = "avg average mean median max min num number n of total is has"
FILLERS = """the de del du des da do di la le el van der unique master external internal loyalty
    pseudo card my
    your review lineitem ordered purchased bought sold electronico electronique adresse"""
# Before "name" they make it a person's.
PERSONAL = "your full first last billing shipping bill ship recipient votre ihr dein tu su seu"
PEOPLES_NAMES = "name nom nombre nome naam namn nama login nickname handle имя 姓名 이름"
FIRMS = "firm company organisation organization firma firmenname societe empresa azienda bedrijf"
LATER_TIMES = """ship shipped shipping delivery delivered due return fulfilled end expiry estimated
    updated modified"""

# What the cells of a column of events or statuses say, by their first letters.
FOR_THE_ITEM = """purchas buy bought transaction order paid complete deliver shipped fulfil like
    love positive good"""
CALLED_OFF = "refund cancel storn annul devol"  # one of these is enough, among unknown words
AGAINST_THE_ITEM = f"""{CALLED_OFF} return retour remov void fail declin reject dislike unlike hate
    skip drop negative bad"""
OTHER_EVENTS = """view pageview pv click cart add fav wish bookmark share comment follow play watch
    listen read download install impression detail checkout pending processing hold neutral"""

# What was done with the item, by a word in a heading.
VERBS = {
    "played": "plays playcount listens listencount scrobbles streams playtime playtimeforever "
    "hoursplayed minutesplayed msplayed",
    "viewed": "views pageviews watchtime minuteswatched hourswatched secondswatched",
    "clicked": "clicks",
    "visited": "visits",
    "borrowed": "loan patron borrower",
}
SHOP_WORDS = """buyer shopper purchaser purchases quantity qty units menge quantite cantidad
    quantidade quantita aantal ilosc количество 数量"""

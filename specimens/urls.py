from django.urls import path

from specimens.customers import views as customers
from specimens.views import batches, products, specimens

app_name = "specimens"
urlpatterns = [
    path("products/", products.index, name="products"),
    path("products/new/<slug:standard>/", products.new, name="new_product"),
    path("products/<int:pk>/", products.detail, name="product"),
    path("products/<int:pk>/edit/", products.rename, name="rename_product"),
    path("products/<int:pk>/revisions/new/", products.new_revision, name="new_revision"),
    path("revisions/<int:pk>/correct/", products.correct_drawing, name="correct_drawing"),
    path("revisions/<int:pk>/tables/", products.add_tables, name="add_tables"),
    path("revisions/<int:pk>/attach/", products.attach_drawing, name="attach_drawing"),
    path("customers/", customers.customers, name="customers"),
    path("customers/new/", customers.new_customer, name="new_customer"),
    path("customers/<int:pk>/", customers.customer, name="customer"),
    path("customers/<int:pk>/edit/", customers.edit_customer, name="edit_customer"),
    path("customers/<int:pk>/accounts/new/", customers.new_account, name="new_customer_account"),
    path("requests/", customers.requests, name="requests"),
    path("requests/new/", customers.new_request, name="new_request"),
    path("requests/<int:pk>/", customers.request_detail, name="request"),
    path("requests/<int:pk>/edit/", customers.edit_request, name="edit_request"),
    path("requests/<int:pk>/close/", customers.close_request, name="close_request"),
    path("requests/<int:pk>/attach/", customers.attach_to_request, name="attach_to_request"),
    path("requests/<int:pk>/receipts/new/", customers.new_receipt, name="new_receipt"),
    path("receipts/<int:pk>/", customers.edit_receipt, name="edit_receipt"),
    path("batches/", batches.index, name="batches"),
    path("batches/new/", batches.new, name="new_batch"),
    path("batches/<int:pk>/", batches.detail, name="batch"),
    path("batches/<int:pk>/edit/", batches.edit, name="edit_batch"),
    path("batches/<int:pk>/maker/", batches.join_makers, name="join_makers"),
    path("batches/<int:pk>/specimens/new/", batches.register, name="register"),
    path(
        "batches/<int:pk>/specimens/new/import/", batches.import_specimens, name="import_specimens"
    ),
    path("specimens/", specimens.index, name="specimens"),
    path("specimens/<int:pk>/", specimens.detail, name="specimen"),
    path("specimens/<int:pk>/edit/", specimens.edit, name="edit_specimen"),
    path("specimens/<int:pk>/damaged/", specimens.mark_damaged, name="mark_damaged"),
    path("specimens/<int:pk>/undamaged/", specimens.strike_damage, name="strike_damage"),
    path("specimens/<int:pk>/attach/", specimens.attach, name="attach"),
]

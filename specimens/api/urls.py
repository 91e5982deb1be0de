from rest_framework import routers

from specimens.api import batches, customers, products

router = routers.SimpleRouter()
router.register("products", products.ProductViewSet)
router.register("revisions", products.RevisionViewSet)
router.register("batches", batches.BatchViewSet)
router.register("specimens", batches.SpecimenViewSet)
router.register("customers", customers.CustomerViewSet)
router.register("requests", customers.RequestViewSet, basename="request")
router.register("receipts", customers.ReceiptViewSet)
urlpatterns = router.urls

from rest_framework import routers

from specimens.api import batches, products

router = routers.SimpleRouter()
router.register("products", products.ProductViewSet)
router.register("revisions", products.RevisionViewSet)
router.register("batches", batches.BatchViewSet)
router.register("specimens", batches.SpecimenViewSet)
urlpatterns = router.urls

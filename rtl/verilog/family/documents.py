def family_documents(a, b):
    return {}
